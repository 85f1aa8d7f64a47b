// The page "Add rules".
import { Anchor, Button, Stack } from '@mantine/core';
import { IconCircleCheck, IconPackage, IconPlug } from '@tabler/icons-react';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { listOf, objectOf } from '../../src/rule/json.ts';
import { textOf } from '../../src/show/parts.ts';
import { counted } from '../../src/wording.ts';
import { ask, PREBUILT } from '../api/client.ts';
import { is } from '../api/kql.ts';
import { packages } from '../api/queries.ts';
import type { Review, Rule } from '../api/types.ts';
import { bulkAction, install, refuseOtherCount } from '../api/writes.ts';
import { PATHS } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { FIRST_TAB, RuleTabs } from '../fields/rule-tabs.tsx';
import { RowButton } from '../kit/buttons.tsx';
import { Flyout, FlyoutFooter } from '../kit/layers.tsx';
import { tell, useWrite } from '../kit/outcome.tsx';
import { Page } from '../kit/page.tsx';
import { withProgress } from '../kit/progress.tsx';
import { Empty } from '../kit/states.tsx';
import { Counter, ratingColumns } from '../table/cells.tsx';
import { Filters } from '../table/filters.tsx';
import { RuleTable } from '../table/rule-table.tsx';
import { useSelection } from '../table/selection.ts';
import { useView } from '../table/view.ts';

const LAYOUT = { sorts: ['name', 'risk_score', 'severity'], filters: {} };
const PATH = `${PREBUILT}/installation/_review`;
const MOST_PER_PAGE = 500;

type Offer = Review<Rule> & { readonly stats: { readonly tags: readonly string[] } };

async function installSome(rules: readonly Rule[], isEnabled = false): Promise<void> {
  const body = {
    mode: 'SPECIFIC_RULES',
    rules: rules.map(({ rule_id, version }) => ({ rule_id, version })),
  };
  const names = new Map(rules.map(({ rule_id, name }) => [rule_id, name]));
  const outcome = await withProgress(
    `Installing ${counted(rules.length, 'rule')}`,
    rules.length,
    () => install(body, names),
  );
  const subject = rules.length === 1 ? rules[0]?.name : undefined;
  if (!isEnabled || outcome.done === 0) return tell('installed', outcome, subject);
  const query = rules.map(({ rule_id }) => is('params.ruleId', rule_id)).join(' or ');
  const { failed } = await bulkAction({ query }, { action: 'enable' });
  tell('installed and enabled', { ...outcome, failed: [...outcome.failed, ...failed] }, subject);
}

/** The server installs all rules or named ones, so those within a filter are looked up first. */
async function installAll(filter: object | undefined, total: number): Promise<void> {
  refuseOtherCount(
    total,
    (await ask<Offer>('POST', PATH, { body: { filter, per_page: 1 } })).total,
  );
  if (!filter)
    return tell(
      'installed',
      await withProgress(`Installing ${counted(total, 'rule')}`, total, () =>
        install({ mode: 'ALL_RULES' }),
      ),
    );
  const rules: Rule[] = [];
  for (let page = 1; (page - 1) * MOST_PER_PAGE < total; page++)
    rules.push(
      ...(await ask<Offer>('POST', PATH, { body: { filter, page, per_page: MOST_PER_PAGE } }))
        .rules,
    );
  await installSome(rules);
}

function InstallButton({ rule }: { rule: Rule }): ReactNode {
  const write = useWrite(() => installSome([rule]));
  return (
    <RowButton variant="light" fullWidth loading={write.isPending} onClick={() => write.mutate()}>
      Install
    </RowButton>
  );
}

function Preview({ rule, onClose }: { rule: Rule; onClose: () => void }): ReactNode {
  const { mayEdit } = useSession();
  const [tab, setTab] = useState(FIRST_TAB);
  const write = useWrite(async (isEnabled: boolean) => {
    await installSome([rule], isEnabled);
    onClose();
  });
  return (
    <Flyout width={960} title={rule.name} about={`Version ${rule.version}`} onClose={onClose}>
      <RuleTabs rule={rule} tab={tab} onTab={setTab} />
      <FlyoutFooter>
        <Button variant="default" mr="auto" onClick={onClose}>
          Close
        </Button>
        {mayEdit &&
          [false, true].map((isEnabled) => (
            <Button
              key={String(isEnabled)}
              variant={isEnabled ? 'filled' : 'default'}
              disabled={write.isPending}
              onClick={() => write.mutate(isEnabled)}
            >
              {isEnabled ? 'Install and enable' : 'Install'}
            </Button>
          ))}
      </FlyoutFooter>
    </Flyout>
  );
}

function NothingToAdd(): ReactNode {
  const { isOverallAdmin } = useSession();
  if (useQuery(packages).data?.data.length !== 0)
    return <Empty icon={IconCircleCheck} title="All of the vendor's rules are installed" />;
  return (
    <Empty
      icon={IconPackage}
      title="There is no rule package yet"
      actions={
        isOverallAdmin && (
          <Button component={Link} to={PATHS.files}>
            Add a package
          </Button>
        )
      }
    >
      The vendor's rules come from a package, which an admin adds.
    </Empty>
  );
}

function integrationsOf({ related_integrations }: Rule): string[] {
  return listOf(related_integrations)
    .map(objectOf)
    .map(({ package: name, integration }) =>
      [name, integration]
        .filter(Boolean)
        .map((part) => textOf(part))
        .join(', '),
    );
}

export function AddRules(): ReactNode {
  const { mayEdit } = useSession();
  const view = useView(LAYOUT);
  const filter = {
    fields: {
      name: { include: { values: [view.search.trim()] } },
      tags: { include: { values: view.tags } },
    },
  };
  const body = { ...view.paging, sort: [view.sort], filter };
  const query = useQuery({
    queryKey: [PATH, body],
    queryFn: () => ask<Offer>('POST', PATH, { body }),
    placeholderData: keepPreviousData,
  });
  const { rules = [], total = 0, stats } = query.data ?? {};
  const selection = useSelection(view.key, rules);
  const write = useWrite((scope: 'selected' | 'all') =>
    scope === 'all'
      ? installAll(view.isFiltered ? filter : undefined, total)
      : installSome(selection.rows),
  );
  const busy = write.isPending ? write.variables : undefined;
  const open = rules.find(({ rule_id }) => rule_id === view.params.get('rule'));
  return (
    <Page
      title={mayEdit ? 'Add rules' : 'Available rules'}
      back={{ to: PATHS.rules, label: 'Rules' }}
    >
      <Stack gap="sm">
        <Filters view={view} hint="Rule name" tags={stats?.tags} />
        <RuleTable
          label="Rules to install"
          view={view}
          query={query}
          rows={rules}
          nameOf={({ name }) => name}
          selection={mayEdit ? selection : undefined}
          columns={[
            {
              title: 'Rule',
              sort: 'name',
              cell: ({ name, rule_id }) => (
                <Anchor
                  component="button"
                  className="rule-name"
                  title={name}
                  onClick={() => view.change({ rule: rule_id })}
                >
                  {name}
                </Anchor>
              ),
            },
            {
              title: 'Integrations',
              width: 110,
              cell: (rule) => (
                <Counter icon={IconPlug} noun="integration" items={integrationsOf(rule)} />
              ),
            },
            ...ratingColumns((rule: Rule) => rule),
            mayEdit && {
              title: 'Action',
              isTitleHidden: true,
              width: 100,
              cell: (rule) => <InstallButton rule={rule} />,
            },
          ]}
          actions={
            mayEdit && (
              <>
                <Button
                  variant="default"
                  size="xs"
                  disabled={selection.rows.length === 0 || busy === 'all'}
                  loading={busy === 'selected'}
                  onClick={() => write.mutate('selected')}
                >
                  Install selected ({selection.rows.length})
                </Button>
                <Button
                  size="xs"
                  disabled={busy === 'selected'}
                  loading={busy === 'all'}
                  onClick={() => write.mutate('all')}
                >
                  Install all
                </Button>
              </>
            )
          }
          empty={<NothingToAdd />}
        />
      </Stack>
      {open && <Preview rule={open} onClose={() => view.change({ rule: undefined })} />}
    </Page>
  );
}
