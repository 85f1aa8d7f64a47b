// The left side of a field: any two of its versions.
import { NativeSelect, Text } from '@mantine/core';
import { useDeferredValue, type ReactNode } from 'react';
import type { FieldDiff as Versions } from '../../src/merge/diff.ts';
import { FieldDiff } from '../fields/field-diff.tsx';

const PAIRS = [
  ['Current', 'Target', "How the vendor's version differs from your rule."],
  ['Current', 'Final', 'What the update will change in your rule.'],
  ['Target', 'Final', "How the result will differ from the vendor's version."],
  ['Base', 'Current', 'What you changed.'],
  ['Base', 'Target', 'What the vendor changed.'],
  ['Base', 'Final', 'All changes since the version you started from.'],
] as const;

interface ComparisonProps {
  readonly name: string;
  readonly diff: Versions;
  readonly final: unknown;
  readonly pair: string | undefined;
  readonly onPair: (pair: string) => void;
}

export function Comparison({ name, diff, final, pair, onPair }: ComparisonProps): ReactNode {
  const pairs = PAIRS.filter(([from]) => diff.has_base_version || from !== 'Base');
  const labels = pairs.map(([from, to]) => `${from} vs ${to}`);
  const [from, to, meaning] = pairs[labels.indexOf(pair ?? '')] ?? PAIRS[0];
  const values = {
    Base: diff.base_version,
    Current: diff.current_version,
    Target: diff.target_version,
    // Typing goes first, and the diff follows.
    Final: useDeferredValue(final),
  };
  return (
    <div className="field-side" role="group" aria-label="Comparison">
      <div className="field-side-header">
        <NativeSelect
          aria-label="Versions to compare"
          size="xs"
          flex="none"
          data={labels}
          value={`${from} vs ${to}`}
          onChange={({ target }) => onPair(target.value)}
        />
        <Text size="xs" c="dimmed" lh={1.25}>
          {meaning}
          <br />
          Picking redraws this side only.
        </Text>
      </div>
      <FieldDiff name={name} before={values[from]} after={values[to]} />
    </div>
  );
}
