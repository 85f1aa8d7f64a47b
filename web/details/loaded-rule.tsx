import { useQuery } from '@tanstack/react-query';
import { Fragment, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { hasStatus } from '../api/client.ts';
import { ruleWithId } from '../api/queries.ts';
import type { Rule } from '../api/types.ts';
import { NotFound } from '../app/dead-ends.tsx';
import { Loaded } from '../kit/states.tsx';

interface LoadedRuleProps {
  /** Whether the page stays when the rule is deleted under it, so that no typing is lost. */
  readonly outlivesRule?: boolean;
  readonly children: (rule: Rule) => ReactNode;
}

/** The rule that the address names. */
export function LoadedRule({ outlivesRule, children }: LoadedRuleProps): ReactNode {
  const { id = '' } = useParams();
  const query = useQuery(ruleWithId(id));
  if (hasStatus(query.error, 404) && !(outlivesRule && query.data))
    return (
      <NotFound title="There is no such rule">
        If it was deleted, you can undo that under Activity.
      </NotFound>
    );
  return <Loaded query={query}>{(rule) => <Fragment key={id}>{children(rule)}</Fragment>}</Loaded>;
}
