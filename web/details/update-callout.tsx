import { Button } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { updateOf } from '../api/queries.ts';
import type { Rule } from '../api/types.ts';
import { rulePath } from '../app/paths.ts';
import { Callout } from '../kit/tone.tsx';

/** Nothing for a custom rule, or one that is up to date. */
export function UpdateCallout({ rule, children }: { rule: Rule; children: ReactNode }): ReactNode {
  const { data } = useQuery({
    ...updateOf(rule.rule_id),
    enabled: rule.rule_source.type === 'external',
  });
  const update = data?.rules[0];
  if (!update) return null;
  return (
    <Callout
      tone="info"
      title={`The vendor has version ${update.target_rule.version} of this rule`}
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
        !rule.rule_source.is_customized &&
        ' With no base it has no mark, but its file said that it is tuned.'}
    </Callout>
  );
}
