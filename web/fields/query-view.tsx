// A query in colour, with the parts marked that are the user's and the vendor's.
import { Group, Stack, Text } from '@mantine/core';
import { classHighlighter, highlightCode } from '@lezer/highlight';
import { Fragment, memo, type ReactNode } from 'react';
import { isLanguage } from '../../src/query/languages/languages.ts';
import { listOf, objectOf } from '../../src/rule/json.ts';
import { textOf } from '../../src/show/parts.ts';
import { visible } from '../../src/show/visible.ts';
import { Chip, Facts, Json } from './facts.tsx';
import { LANGUAGES } from './labels.ts';
import { Legend, marksOf, queryIn, type Sources } from './origins.tsx';
import { parserOf } from './syntax.ts';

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

const QueryText = memo(({ value, ...sources }: { value: unknown } & Partial<Sources>) => {
  const [text, { language }] = [queryIn(value), objectOf(value)];
  const paint = painter(text, language);
  const marks = marksOf(text, 'hasBase' in sources ? (sources as Sources) : undefined);
  return (
    <div className="diff">
      <Group className="diff-label" justify="space-between">
        {isLanguage(language) ? LANGUAGES[language] : textOf(language)}
        <Legend marks={marks} />
      </Group>
      <pre className="code query scrolls" tabIndex={0} ref={showFirstMark}>
        {marks.map(({ from, to, side, title }, index) => (
          <Fragment key={from}>
            {paint(marks[index - 1]?.to ?? 0, from)}
            <mark className="origin" data-side={side} title={title}>
              {paint(from, to)}
            </mark>
          </Fragment>
        ))}
        {paint(marks.at(-1)?.to ?? 0, text.length)}
        {text === '' && (
          <Text span c="dimmed" inherit>
            Empty: it matches every event
          </Text>
        )}
      </pre>
    </div>
  );
});

export function QueryView({
  value,
  sources,
}: {
  value: unknown;
  sources?: Sources | undefined;
}): ReactNode {
  const parts = objectOf(value);
  if (parts.type === 'saved_query')
    return <Facts items={{ 'Saved query id': <Chip value={parts.saved_query_id} /> }} />;
  return (
    <Stack gap="xs">
      <QueryText value={value} {...sources} />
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
}
