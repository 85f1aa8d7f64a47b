import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Navigate } from 'react-router';
import { ruleCount, status } from '../api/queries.ts';
import { Unloaded } from '../kit/states.tsx';
import { PATHS } from './paths.ts';
import { useSession } from './session.ts';

/** Leads to where there is work: the first steps, the updates, or else the rules. */
export function Landing(): ReactNode {
  const { mayEdit } = useSession();
  const [rules, prebuilt] = [useQuery(ruleCount), useQuery(status)];
  if (!rules.data) return <Unloaded query={rules} />;
  if (!prebuilt.data) return <Unloaded query={prebuilt} />;
  if (rules.data.total === 0 && mayEdit) return <Navigate replace to={PATHS.files} />;
  const hasUpdates = prebuilt.data.stats.num_prebuilt_rules_to_upgrade > 0;
  return <Navigate replace to={hasUpdates ? PATHS.updates : PATHS.rules} />;
}
