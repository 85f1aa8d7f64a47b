import { Button } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { originOf } from '../../src/upgrade/copies/link.ts';
import { updateOf } from '../api/queries.ts';
import type { Rule } from '../api/types.ts';
import { rulePath } from '../app/paths.ts';
import { Callout } from '../kit/tone.tsx';

/** Nothing for a rule that is up to date, or is custom and no linked copy. */
export function UpdateCallout({ rule, children }: { rule: Rule; children: ReactNode }): ReactNode {
  const { data } = useQuery({
    ...updateOf(rule.rule_id),
    enabled: rule.rule_source.type === 'external' || originOf(rule) !== undefined,
  });
  const update = data?.rules[0];
  if (!update) return null;
  return (
    <Callout
      tone="info"
      title={`The vendor has version ${update.target_rule.version} of ${update.origin ? `this copy's origin, ${update.origin_name}` : 'this rule'}`}
      actions={
        <Button
          component={Link}
          to={`${rulePath(rule.id)}?flyout=update`}
          preventScrollReset
          size="xs"
        >
          Review update
        </Button>
      }
    >
      {children}
      {update.is_customized &&
        !update.origin &&
        !rule.rule_source.is_customized &&
        ' With no base it has no mark, but its file said that it is tuned.'}
    </Callout>
  );
}
