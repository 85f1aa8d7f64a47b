// A query in colour, with the parts marked that are the user's and the vendor's.
import { Group, Stack, Text } from '@mantine/core';
import { classHighlighter, highlightCode } from '@lezer/highlight';
import { Fragment, memo, type ReactNode } from 'react';
import { isLanguage } from '../../src/query/languages/languages.ts';
import { listOf, objectOf } from '../../src/rule/json.ts';
import { originsOf, type Origin } from '../../src/show/origins.ts';
import { textOf } from '../../src/show/parts.ts';
import { visible } from '../../src/show/visible.ts';
import { Chip, Facts, Json } from './facts.tsx';
import { LANGUAGES } from './labels.ts';
import { parserOf } from './syntax.ts';

/** The two values that a final one is made from. */
export interface Sources {
  readonly current: unknown;
  readonly target: unknown;
  readonly hasBase: boolean;
}

/** With no base, nothing shows who made a difference. */
function sideNames({ hasBase }: Sources): Record<Origin['side'], string> {
  return hasBase
    ? { user: 'Yours', vendor: "The vendor's" }
    : { user: 'Not in Target', vendor: 'Only in Target' };
}

function painter(text: string, language: unknown): (from: number, to: number) => ReactNode {
  if (!isLanguage(language)) return (from, to) => visible(text.slice(from, to));
  const tree = parserOf(language).parse(text);
  return (from, to) => {
    const pieces: ReactNode[] = [];
    const put = (piece: string, classes: string): void =>
      void pieces.push(
        classes ? (
          <span key={pieces.length} className={classes}>
            {visible(piece)}
          </span>
        ) : (
          visible(piece)
        ),
      );
    highlightCode(text, tree, classHighlighter, put, () => pieces.push('\n'), from, to);
    return pieces;
  };
}

/** In a long query, the user's part may be far down. */
function showFirstMark(box: HTMLElement | null): void {
  const mark = box?.querySelector<HTMLElement>('[data-side=user]') ?? box?.querySelector('mark');
  if (box && mark && mark.offsetTop > box.clientHeight * 0.8)
    box.scrollTop = mark.offsetTop - box.clientHeight / 2;
}

function QueryText({
  value,
  sources,
}: {
  value: unknown;
  sources: Sources | undefined;
}): ReactNode {
  const queryOf = (of: unknown): string => textOf(objectOf(of).query).replaceAll('\r\n', '\n');
  const [text, { language }] = [queryOf(value), objectOf(value)];
  const paint = painter(text, language);
  const origins = sources ? originsOf(text, queryOf(sources.current), queryOf(sources.target)) : [];
  const names = sources && sideNames(sources);
  const sides = (['user', 'vendor'] as const).filter((side) =>
    origins.some((origin) => origin.side === side),
  );
  return (
    <div className="diff">
      <Group className="diff-label" justify="space-between">
        {isLanguage(language) ? LANGUAGES[language] : textOf(language)}
        <Group gap="sm">
          {sides.map((side) => (
            <span key={side} className="origin" data-side={side}>
              {names?.[side]}
            </span>
          ))}
        </Group>
      </Group>
      <pre className="code query scrolls" tabIndex={0} ref={showFirstMark}>
        {origins.map(({ from, to, side }, index) => (
          <Fragment key={from}>
            {paint(origins[index - 1]?.to ?? 0, from)}
            <mark className="origin" data-side={side} title={names?.[side]}>
              {paint(from, to)}
            </mark>
          </Fragment>
        ))}
        {paint(origins.at(-1)?.to ?? 0, text.length)}
        {text === '' && (
          <Text span c="dimmed" inherit>
            Empty: it matches every event
          </Text>
        )}
      </pre>
    </div>
  );
}

export const QueryView = memo(
  ({ value, sources }: { value: unknown; sources?: Sources | undefined }) => {
    const parts = objectOf(value);
    if (parts.type === 'saved_query')
      return <Facts items={{ 'Saved query id': <Chip value={parts.saved_query_id} /> }} />;
    return (
      <Stack gap="xs">
        <QueryText value={value} sources={sources} />
        <Facts
          items={{
            Filters: listOf(parts.filters).length > 0 && <Json value={parts.filters} />,
            'Event category field': textOf(parts.event_category_override),
            'Timestamp field': textOf(parts.timestamp_field),
            'Tiebreaker field': textOf(parts.tiebreaker_field),
          }}
        />
      </Stack>
    );
  },
);
