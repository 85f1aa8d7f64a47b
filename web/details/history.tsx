// The writes of one rule, each with its diff, and going back to one.
import { Group, Stack, Text } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { unique } from '../../src/rule/json.ts';
import { layoutOf } from '../../src/rule/layout.ts';
import { RULE_TYPES } from '../../src/rule/rule.ts';
import { ask, hasStatus, OWN, RULES } from '../api/client.ts';
import { read } from '../api/queries.ts';
import type { Entry, Page, Rule } from '../api/types.ts';
import { writeOne } from '../api/writes.ts';
import { useSession } from '../app/session.ts';
import { TitledDiff } from '../fields/field-diff.tsx';
import { labelsOf } from '../fields/labels.ts';
import { valueIn } from '../fields/values.ts';
import { Disclosure, RowButton } from '../kit/buttons.tsx';
import { FormDialog } from '../kit/layers.tsx';
import { tell, writing } from '../kit/outcome.tsx';
import { Loaded } from '../kit/states.tsx';
import { Time } from '../kit/text.tsx';
import { Badge } from '../kit/tone.tsx';
import { actionLabel, actorLabel } from '../rules/action-words.ts';
import { Pager } from '../table/pager.tsx';
import { useView } from '../table/view.ts';
import { differingFields } from './changes.ts';

type States = Readonly<Partial<Record<'before' | 'after', Rule>>>;

function useStates({ entry }: Entry): ReturnType<typeof useQuery<States>> {
  return useQuery({ ...read<States>(`${OWN}/history/${entry}`), staleTime: Infinity });
}

function Differences({
  before,
  after,
  sides,
}: States & { sides: readonly [string, string] }): ReactNode {
  const names = differingFields(before, after);
  if (names.length === 0)
    return (
      <Text size="sm" c="dimmed">
        Nothing that matters to the rule differs.
      </Text>
    );
  return (
    <Stack gap="sm">
      {names.map((name) => (
        <TitledDiff
          key={name}
          name={name}
          before={before && valueIn(before, name)}
          after={after && valueIn(after, name)}
          sides={sides}
        />
      ))}
    </Stack>
  );
}

function Change({ entry }: { entry: Entry }): ReactNode {
  return (
    <Loaded query={useStates(entry)}>
      {(states) => <Differences {...states} sides={['Before', 'After']} />}
    </Loaded>
  );
}

function Restore({
  entry,
  rule,
  onClose,
}: {
  entry: Entry;
  rule: Rule;
  onClose: () => void;
}): ReactNode {
  const query = useStates(entry);
  // What the user has compared, and not what a refresh brings meanwhile.
  const [seen, setSeen] = useState(rule);
  async function restore(): Promise<void> {
    try {
      const { outcome } = await writing(() =>
        writeOne('POST', `${OWN}/history/${entry.entry}/_restore`, { revision: seen.revision }),
      );
      tell('restored', outcome, rule.name);
    } catch (error) {
      if (!hasStatus(error, 409)) throw error;
      setSeen(await ask<Rule>('GET', RULES, { query: { id: rule.id } }));
      throw new Error(
        'The rule was edited elsewhere, so nothing was written. The comparison has been reloaded.',
        { cause: error },
      );
    }
  }
  return (
    <FormDialog
      title={`Restore revision ${entry.revision}?`}
      action="Restore"
      size={1000}
      isValid={query.data !== undefined}
      onSubmit={restore}
      onClose={onClose}
    >
      <Text size="sm">
        It becomes a new revision, so the present one stays in the history. The enabled state is
        kept.
      </Text>
      <Loaded query={query}>
        {({ before, after = before }) => (
          <Differences
            before={seen}
            after={after && { ...after, enabled: seen.enabled }}
            sides={['Now', 'Restored']}
          />
        )}
      </Loaded>
    </FormDialog>
  );
}

/** The history names flat keys, and the pages name fields. */
function summaryOf({ changed_keys }: Entry, rule: Rule): string {
  const fields = [rule.type, ...RULE_TYPES].flatMap((type) => [...layoutOf(type).fields]);
  return labelsOf(
    unique(changed_keys.map((key) => fields.find(([, keys]) => keys.includes(key))?.[0] ?? key)),
  );
}

function Item({ entry, rule }: { entry: Entry; rule: Rule }): ReactNode {
  const { mayEdit } = useSession();
  const [isOpen, setOpen] = useState(false);
  const [isRestoring, setRestoring] = useState(false);
  return (
    <li className="field">
      <div className="field-header">
        <h2>
          <Disclosure isOpen={isOpen} onToggle={setOpen}>
            {actionLabel(entry)}
          </Disclosure>
        </h2>
        <Badge>Revision {entry.revision}</Badge>
        <Badge>Version {entry.version}</Badge>
        {entry.overwritten && (
          <Badge tone="warn" hint={labelsOf(entry.overwritten)}>
            Replaced tuning
          </Badge>
        )}
        <Text size="sm" c="dimmed" flex={1} className="cut" title={summaryOf(entry, rule)}>
          {summaryOf(entry, rule)}
        </Text>
        <Group gap="sm" wrap="nowrap" fz="sm" c="dimmed" maw="45%">
          <span className="cut">by {actorLabel(entry)}</span>
          <Time at={entry.at} />
          {mayEdit && entry.revision !== rule.revision && (
            <RowButton flex="none" pos="relative" onClick={() => setRestoring(true)}>
              Restore
            </RowButton>
          )}
        </Group>
      </div>
      {isOpen && (
        <div className="field-side">
          {entry.reason && (
            <Text size="sm" className="wraps">
              Reason: {entry.reason}
            </Text>
          )}
          <Change entry={entry} />
        </div>
      )}
      {isRestoring && <Restore entry={entry} rule={rule} onClose={() => setRestoring(false)} />}
    </li>
  );
}

export function History({ rule }: { rule: Rule }): ReactNode {
  const view = useView({ sorts: [], filters: {} });
  const query = useQuery({
    ...read<Page<Entry>>(`${OWN}/history`, { id: rule.id, ...view.paging }),
    placeholderData: keepPreviousData,
  });
  return (
    <Loaded query={query}>
      {({ data, total }) => (
        <>
          <ol className="history" aria-label="History">
            {data.map((entry) => (
              <Item key={entry.entry} entry={entry} rule={rule} />
            ))}
          </ol>
          {total > 20 && <Pager view={view} total={total} />}
        </>
      )}
    </Loaded>
  );
}
