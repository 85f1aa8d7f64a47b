// The tab "Rule updates".
import { Button, Skeleton, Stack } from '@mantine/core';
import { IconCircleCheck } from '@tabler/icons-react';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { updates, updateStats } from '../api/queries.ts';
import { PATHS } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { Empty } from '../kit/states.tsx';
import { useFreshDrafts } from '../review/drafts.ts';
import { Filters } from '../table/filters.tsx';
import { RuleTable } from '../table/rule-table.tsx';
import { useSelection } from '../table/selection.ts';
import { useView } from '../table/view.ts';
import { Backlog } from './backlog.tsx';
import { BulkUpdate } from './bulk-update.tsx';
import { updateColumns } from './columns.tsx';
import { MissingBases } from './missing-bases.tsx';
import { Overview } from './overview.tsx';
import { bodyOf, filterOf, LAYOUT } from './query.ts';

function AllDone(): ReactNode {
  return (
    <Empty
      icon={IconCircleCheck}
      title="All rules are up to date"
      actions={
        <Button component={Link} to={`${PATHS.files}#download`}>
          Download the rules for Kibana
        </Button>
      }
    >
      A newer package brings the next updates.
    </Empty>
  );
}

export function RuleUpdates(): ReactNode {
  const { mayEdit } = useSession();
  const view = useView(LAYOUT);
  const query = useQuery({ ...updates(bodyOf(view)), placeholderData: keepPreviousData });
  const rules = query.data?.rules ?? [];
  const counting = useQuery(updateStats);
  const stats = counting.data?.stats;
  const selection = useSelection(view.key, rules);
  const open = view.params.get('rule');
  // The flyout looks after its own rule.
  useFreshDrafts(rules.filter(({ rule_id }) => rule_id !== open));
  const isDone = stats?.num_rules_to_upgrade_total === 0;
  return (
    <Stack gap="sm">
      {counting.isPending && <Skeleton h={66} />}
      {stats && !isDone && <Overview stats={stats} view={view} />}
      <MissingBases count={stats?.num_rules_customized_without_base ?? 0} />
      {!isDone && (
        <Filters view={view} hint="Rule name, index pattern or ATT&CK id" tags={stats?.tags} />
      )}
      <RuleTable
        label="Rule updates"
        view={isDone ? { ...view, isFiltered: false } : view}
        query={query}
        rows={rules}
        columns={updateColumns((rule) => view.change({ rule }))}
        nameOf={({ current_rule }) => current_rule.name}
        selection={mayEdit ? selection : undefined}
        actions={
          mayEdit && (
            <BulkUpdate
              selected={selection.rows}
              filter={filterOf(view)}
              total={query.data?.total ?? 0}
            />
          )
        }
        empty={<AllDone />}
      />
      {open !== null && (
        <Backlog
          ruleId={open}
          view={view}
          list={query.isPlaceholderData ? undefined : query.data}
        />
      )}
    </Stack>
  );
}
