import * as z from 'zod';
import { openApiDocument } from '../openapi.ts';
import { route, type Route } from '../route.ts';
import { accountRoutes } from './accounts.ts';
import { bulkRoutes } from './bulk.ts';
import { OWN } from './common.ts';
import { copyRoutes } from './copies.ts';
import { fileRoutes } from './files.ts';
import { fleetRoutes } from './fleet.ts';
import { historyRoutes } from './history.ts';
import { installationRoutes } from './installation.ts';
import { packageRoutes } from './packages.ts';
import { pageRoutes } from './pages.ts';
import { platformRoutes } from './platform.ts';
import { prebuiltRoutes } from './prebuilt.ts';
import { ruleRoutes } from './rules.ts';
import { signInRoutes } from './sign-in.ts';
import { upgradeRoutes } from './upgrade.ts';

let document: object | undefined;

export const ROUTES: readonly Route[] = [
  ...ruleRoutes,
  ...bulkRoutes,
  ...fileRoutes,
  ...prebuiltRoutes,
  ...installationRoutes,
  ...upgradeRoutes,
  ...copyRoutes,
  ...historyRoutes,
  ...packageRoutes,
  ...fleetRoutes,
  ...platformRoutes,
  ...pageRoutes,
  ...signInRoutes,
  ...accountRoutes,
  route({
    method: 'GET',
    path: `${OWN}/openapi.json`,
    summary: 'This document',
    access: 'user',
    response: z.looseObject({ openapi: z.string() }),
    handle: () => (document ??= openApiDocument(ROUTES)),
  }),
];
