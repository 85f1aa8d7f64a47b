import { Button, Group, Table, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { OnConflict } from '../../src/upgrade/picks.ts';
import { counted, digits } from '../../src/wording.ts';
import { updateStats } from '../api/queries.ts';
import { labelsOf } from '../fields/labels.ts';
import { Dialog } from '../kit/layers.tsx';
import { Mishaps } from '../kit/outcome.tsx';
import { Callout, ToneIcon, type Tone } from '../kit/tone.tsx';
import type { Plan, Planned } from './bulk-plan.ts';

interface BulkDialogProps {
  readonly plan: Plan;
  readonly onChoose: (rules: readonly Planned[], onConflict: OnConflict) => void;
  readonly onClose: () => void;
}

function Counts({ plan }: { plan: Plan }): ReactNode {
  const rows: [Tone, number, string, string][] = [
    ['good', plan.clean.length, 'Without conflicts', 'Any tuning is kept.'],
    [
      'info',
      plan.lossless.length,
      'Auto-resolved, lossless',
      "The merge holds your tuning and the vendor's changes.",
    ],
    [
      'warn',
      plan.lossy.length,
      'Auto-resolved, may drop tuning',
      'The proposal does not hold all of both.',
    ],
    ['bad', plan.unresolved, 'Unresolved', 'Left for you to review.'],
    ['plain', plan.drafts, 'With a draft', 'Left for you to finish.'],
  ];
  return (
    <Table withTableBorder aria-label="Rules by conflict">
      <Table.Tbody>
        {rows.map(([tone, count, label, meaning]) => (
          <Table.Tr key={label} c={count === 0 ? 'dimmed' : undefined}>
            <Table.Th scope="row" className="nowrap" fw={600}>
              <ToneIcon tone={tone} /> {label}
            </Table.Th>
            <Table.Td ta="right" fw={600}>
              {digits(count)}
            </Table.Td>
            <Table.Td c="dimmed">{meaning}</Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

export function BulkDialog({ plan, onChoose, onClose }: BulkDialogProps): ReactNode {
  const { clean, lossless, lossy, failed } = plan;
  const [safe, every] = [
    [...clean, ...lossless],
    [...clean, ...lossless, ...lossy],
  ];
  const losses = lossy
    .toSorted((a, b) => a.name.localeCompare(b.name))
    .map(({ name, overwritten }) => ({
      name,
      reason:
        overwritten.length > 0 ? labelsOf(overwritten) : "part of the vendor's change is left out",
    }));
  const lacksBases = Boolean(useQuery(updateStats).data?.stats.num_rules_customized_without_base);
  const everyLabel = `Update ${digits(every.length)} including auto-resolved`;
  return (
    <Dialog title="Update rules" size={780} onClose={onClose}>
      <Counts plan={plan} />
      <Text size="sm">
        A bulk update never touches a rule with an unresolved conflict or a draft. Such rules stay
        in the list, and hold up no others.
      </Text>
      {failed.length > 0 && (
        <Callout tone="bad" title={`${counted(failed.length, 'rule')} cannot be updated in bulk`}>
          <Mishaps label="Cannot be updated" items={failed} />
        </Callout>
      )}
      {every.length > clean.length && (
        <Callout
          tone="warn"
          title="Merges that nobody has reviewed can lose changes or break rules"
        >
          {lossy.length > 0 ? (
            <>
              This choice would overwrite your tuning in {counted(lossy.length, 'rule')}:
              <Mishaps label="Tuning that would be overwritten" items={losses} />
              {lacksBases && (
                <Text size="sm" mt={6}>
                  In a rule with no base, every field that differs counts as tuned. An older package
                  may make it lossless.
                </Text>
              )}
              <Button
                variant="default"
                size="xs"
                mt="xs"
                onClick={() => onChoose(every, 'UPGRADE_SOLVABLE')}
              >
                {everyLabel}
              </Button>
            </>
          ) : (
            'These are all lossless, but they were not run against your data. You can undo the update afterwards.'
          )}
        </Callout>
      )}
      <Group justify="flex-end" gap="xs">
        <Button variant="default" data-autofocus={safe.length === 0 || undefined} onClick={onClose}>
          Cancel
        </Button>
        {clean.length > 0 && (
          <Button
            variant={lossless.length > 0 ? 'default' : 'filled'}
            data-autofocus={lossless.length === 0 || undefined}
            onClick={() => onChoose(clean, 'SKIP')}
          >
            Update {digits(clean.length)} without conflicts
          </Button>
        )}
        {lossless.length > 0 && (
          <Button data-autofocus onClick={() => onChoose(safe, 'UPGRADE_LOSSLESS')}>
            {lossy.length > 0
              ? `Update ${digits(safe.length)} including lossless merges`
              : `${everyLabel} (lossless)`}
          </Button>
        )}
      </Group>
    </Dialog>
  );
}
