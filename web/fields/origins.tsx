// Whose each part of a final query is.
import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { objectOf } from '../../src/rule/json.ts';
import { withLineFeeds } from '../../src/rule/normal.ts';
import { originsOf, type Origin } from '../../src/show/origins.ts';
import { textOf } from '../../src/show/parts.ts';

/** The two values that a final one is made from. */
export interface Sources {
  readonly current: unknown;
  readonly target: unknown;
  readonly hasBase: boolean;
}

export interface Mark extends Origin {
  readonly title: string;
}

export function queryIn(value: unknown): string {
  return withLineFeeds(textOf(objectOf(value).query));
}

export function marksOf(text: string, sources: Sources | undefined): Mark[] {
  if (!sources) return [];
  // With no base, nothing shows who made a difference.
  const titles = sources.hasBase
    ? { user: 'Yours', vendor: "The vendor's" }
    : { user: 'Not in Target', vendor: 'Only in Target' };
  return originsOf(text, queryIn(sources.current), queryIn(sources.target)).map((origin) => ({
    ...origin,
    title: titles[origin.side],
  }));
}

export function Legend({ marks }: { marks: readonly Mark[] }): ReactNode {
  const samples = ['user', 'vendor'].flatMap(
    (wanted) => marks.find(({ side }) => side === wanted) ?? [],
  );
  return (
    <Group gap="sm" fz="xs" flex="none">
      {samples.map(({ side, title }) => (
        <span key={side} className="origin legend" data-side={side}>
          {title}
        </span>
      ))}
    </Group>
  );
}
