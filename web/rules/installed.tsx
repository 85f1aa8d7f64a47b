// The tab "Installed rules".
import { Anchor, Button, Stack } from '@mantine/core';
import { IconInbox } from '@tabler/icons-react';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { RULES } from '../api/client.ts';
import { allOf, is, searchFor } from '../api/kql.ts';
import { read, tagsInUse } from '../api/queries.ts';
import type { Page, Rule } from '../api/types.ts';
import { PATHS, rulePath } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { Empty } from '../kit/states.tsx';
import { Time } from '../kit/text.tsx';
import { Modified, ratingColumns } from '../table/cells.tsx';
import { EnabledSwitch } from '../table/enabled-switch.tsx';
import { Filters } from '../table/filters.tsx';
import { RuleTable, type Column } from '../table/rule-table.tsx';
import { useSelection } from '../table/selection.ts';
import { ENABLED, flagOf, MODIFIED, useView, type View } from '../table/view.ts';
import { BulkMenu } from './bulk-menu.tsx';
import { RuleMenu } from './rule-menu.tsx';

const LAYOUT = {
  sorts: ['name', 'risk_score', 'severity', 'updated_at', 'enabled'],
  filters: {
    prebuilt: { label: 'Source', options: { yes: 'Prebuilt', no: 'Custom' } },
    modified: MODIFIED,
    enabled: ENABLED,
  },
};

function filterOf({ search, tags, chosen }: View<keyof typeof LAYOUT.filters>): string {
  const flag = (values: readonly string[], field: string): string | undefined =>
    flagOf(values) === undefined ? undefined : `${flagOf(values) ? '' : 'not '}${is(field, true)}`;
  return allOf(
    searchFor(search),
    ...tags.map((tag) => is('tags', tag)),
    flag(chosen.prebuilt, 'params.immutable'),
    flag(chosen.modified, 'params.ruleSource.isCustomized'),
    flag(chosen.enabled, 'enabled'),
  );
}

const COLUMNS: Column<Rule>[] = [
  {
    title: 'Rule',
    sort: 'name',
    cell: ({ id, name }) => (
      <Anchor component={Link} to={rulePath(id)} className="rule-name" title={name}>
        {name}
      </Anchor>
    ),
  },
  {
    title: 'Modified',
    isTitleHidden: true,
    width: 90,
    cell: ({ rule_source }) => rule_source.is_customized && <Modified />,
  },
  ...ratingColumns((rule: Rule) => rule),
  { title: 'Version', width: 72, cell: ({ version }) => version },
  {
    title: 'Last changed',
    sort: 'updated_at',
    width: 164,
    cell: ({ updated_at }) => <Time at={updated_at} />,
  },
  { title: 'Enabled', sort: 'enabled', width: 86, cell: (rule) => <EnabledSwitch rule={rule} /> },
  { title: 'Actions', isTitleHidden: true, width: 48, cell: (rule) => <RuleMenu rule={rule} /> },
];

function NoRules(): ReactNode {
  const { mayEdit } = useSession();
  const actions = (
    <>
      <Button component={Link} to={PATHS.files}>
        Bring your rules from Kibana
      </Button>
      <Button component={Link} to={PATHS.add} variant="default">
        Install the vendor's rules
      </Button>
    </>
  );
  return (
    <Empty icon={IconInbox} title="This space has no rules yet" actions={mayEdit && actions} />
  );
}

export function InstalledRules(): ReactNode {
  const view = useView(LAYOUT);
  const filter = filterOf(view);
  const query = useQuery({
    ...read<Page<Rule>>(`${RULES}/_find`, {
      ...view.paging,
      sort_field: view.sort.field,
      sort_order: view.sort.order,
      filter,
    }),
    placeholderData: keepPreviousData,
  });
  const { data: rules = [], total = 0 } = query.data ?? {};
  const selection = useSelection(view.key, rules);
  const tags = useQuery(tagsInUse).data;
  return (
    <Stack gap="sm">
      <Filters view={view} hint="Rule name, index pattern or ATT&CK id" tags={tags} />
      <RuleTable
        label="Installed rules"
        view={view}
        query={query}
        rows={rules}
        columns={COLUMNS}
        nameOf={({ name }) => name}
        selection={selection}
        actions={<BulkMenu selection={selection} query={filter} total={total} />}
        empty={<NoRules />}
      />
    </Stack>
  );
}
