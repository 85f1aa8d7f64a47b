// Every page. All but the two tables of rules load on demand.
import type { ComponentType } from 'react';
import { createBrowserRouter, type RouteObject } from 'react-router';
import { SPACE_PREFIX } from '../api/client.ts';
import { Loading } from '../kit/states.tsx';
import { InstalledRules } from '../rules/installed.tsx';
import { RulesPage } from '../rules/rules-page.tsx';
import { RuleUpdates } from '../updates/updates.tsx';
import { Crash, NotFound } from './dead-ends.tsx';
import { Landing } from './landing.tsx';
import { PATHS, rulePath } from './paths.ts';
import { Shell } from './shell.tsx';
import { SignInPage } from './sign-in.tsx';

function onDemand(path: string, load: () => Promise<ComponentType>): RouteObject {
  return { path, lazy: { Component: load } };
}

const pages: RouteObject[] = [
  { index: true, Component: Landing },
  {
    Component: RulesPage,
    children: [
      { path: PATHS.rules, Component: InstalledRules },
      { path: PATHS.updates, Component: RuleUpdates },
      onDemand(PATHS.copies, async () => (await import('../copies/copies.tsx')).Copies),
    ],
  },
  onDemand(PATHS.add, async () => (await import('../rules/add.tsx')).AddRules),
  onDemand(rulePath(':id'), async () => (await import('../details/details.tsx')).RuleDetails),
  onDemand(`${rulePath(':id')}/edit`, async () => (await import('../details/edit.tsx')).EditRule),
  onDemand(PATHS.files, async () => (await import('../setup/files.tsx')).Files),
  onDemand(PATHS.activity, async () => (await import('../rules/activity.tsx')).Activity),
  onDemand(PATHS.keys, async () => (await import('../admin/api-keys.tsx')).ApiKeys),
  onDemand(PATHS.users, async () => (await import('../admin/users.tsx')).Users),
  { path: '*', Component: NotFound },
];

export const router = createBrowserRouter(
  [
    { path: '/login', Component: SignInPage, ErrorBoundary: Crash },
    {
      Component: Shell,
      HydrateFallback: Loading,
      ErrorBoundary: Crash,
      children: [{ ErrorBoundary: Crash, children: pages }],
    },
  ],
  { basename: SPACE_PREFIX || '/' },
);
