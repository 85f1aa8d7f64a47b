// The editors of the four query fields.
import { Group, Stack, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useMemo, type ReactNode } from 'react';
import { checkQuery } from '../../src/query/check-query.ts';
import { isLanguage, type QueryLanguage } from '../../src/query/languages/languages.ts';
import { readField } from '../../src/rule/diffable.ts';
import { compact, objectOf } from '../../src/rule/json.ts';
import { withLineFeeds } from '../../src/rule/normal.ts';
import { areQueryTypes } from '../../src/rule/rule.ts';
import { textOf } from '../../src/show/parts.ts';
import { LANGUAGES } from '../fields/labels.ts';
import { Legend, marksOf } from '../fields/origins.tsx';
import { useModule } from '../kit/on-demand.ts';
import { Sentences } from '../kit/text.tsx';
import { ToneIcon } from '../kit/tone.tsx';
import type { Editor, InputProps, Problem, Setting } from './editor.ts';
import { Area, GroupError, Line, Mode, withLineEndsOf } from './inputs.tsx';
import { listIn, listProblems, listText } from './json.ts';
import { blank } from './simple.tsx';
import { errorOf, SlotContext, useSlot } from './slot.tsx';

const loadCodeMirror = (): Promise<typeof import('./code-mirror.tsx')> =>
  import('./code-mirror.tsx');

/** Our grammars may be wrong, so a doubt never blocks. */
function Doubt({ language, text }: { language: QueryLanguage; text: string }): ReactNode {
  const isEmpty = text.trim() === '';
  const doubt = useMemo(
    () => (isEmpty ? undefined : checkQuery(language, text)[0]),
    [isEmpty, language, text],
  );
  const message = doubt
    ? `This may not be valid ${LANGUAGES[language]}. Line ${doubt.line}, column ${doubt.column}: ${doubt.message}`
    : isEmpty &&
      (language === 'kuery' || language === 'lucene') &&
      'An empty query matches every event.';
  return (
    <Text size="xs" role="status" flex={1}>
      {message && (
        <>
          <ToneIcon tone="warn" size={14} /> <Sentences text={message} />
        </>
      )}
    </Text>
  );
}

function QueryInput({ label, setting: { sources } }: InputProps): ReactNode {
  const { value, set, problems } = useSlot('query');
  const given = useSlot('language').value;
  const language = isLanguage(given) ? given : 'kuery';
  const { module, error } = useModule(loadCodeMirror);
  const text = withLineFeeds(textOf(value));
  const [calm] = useDebouncedValue(text, 250);
  const { current, target, hasBase } = sources ?? {};
  const marks = useMemo(
    () => marksOf(calm, hasBase === undefined ? undefined : { current, target, hasBase }),
    [calm, current, target, hasBase],
  );
  return (
    <div tabIndex={-1} data-first-input>
      {module && (
        <module.CodeMirror
          label={label}
          language={language}
          text={text}
          marks={calm === text ? marks : undefined}
          isInvalid={problems.length > 0}
          onChange={(typed) => set(withLineEndsOf(value, typed))}
        />
      )}
      {module && <GroupError error={errorOf(problems)} />}
      {error && <Area at="query" label={label} isLabelHidden isCode rows={4} />}
      {!module && !error && <div className="code-editor" aria-busy />}
      <Group mt={5} align="flex-start" wrap="nowrap">
        <Doubt language={language} text={calm} />
        <Legend marks={marks} />
      </Group>
    </div>
  );
}

function FiltersInput(): ReactNode {
  return <Area at="filters" label="Filters" isCode description="A JSON array of Kibana filters." />;
}

function InlineInput({ children, ...props }: InputProps & { children?: ReactNode }): ReactNode {
  const isSaved = useSlot('type').value === 'saved_query';
  return (
    <Stack gap="xs">
      <Group justify="space-between" gap="xs">
        {!isSaved && (
          <Mode
            at="language"
            label="Language"
            options={{ kuery: LANGUAGES.kuery, lucene: LANGUAGES.lucene }}
          />
        )}
        {children}
      </Group>
      {isSaved ? (
        <Line at="saved_query_id" label="Saved query id" />
      ) : (
        <>
          <QueryInput {...props} />
          <FiltersInput />
        </>
      )}
    </Stack>
  );
}

/** An upgrade keeps the rule's type, and only the type `saved_query` is made for one. */
function mayBeEither({ type, known, mayChangeType }: Setting): boolean {
  if (mayChangeType && areQueryTypes(type, type)) return true;
  return type !== 'saved_query' && known.some((value) => objectOf(value).type === 'saved_query');
}

function KqlInput(props: InputProps): ReactNode {
  const { setting } = props;
  const slot = useSlot();
  // A rule with a saved query may hold one of its own too, which the field's value does not show.
  const own = withFilterText(readField({ ...setting.rule, saved_id: undefined }, 'kql_query'));
  return (
    <InlineInput {...props}>
      {mayBeEither(setting) ? (
        <SlotContext value={{ ...slot, set: (form) => slot.set({ ...own, ...objectOf(form) }) }}>
          <Mode
            at="type"
            label="Kind of query"
            options={{ inline_query: 'Own query', saved_query: 'Saved query' }}
          />
        </SlotContext>
      ) : (
        setting.type === 'query' && (
          <Text size="xs" c="dimmed">
            A saved query is another rule type: switch on Edit rule.
          </Text>
        )
      )}
    </InlineInput>
  );
}

function EqlInput(props: InputProps): ReactNode {
  return (
    <Stack gap="xs">
      <QueryInput {...props} />
      <FiltersInput />
      <Group grow gap="xs" align="flex-start">
        <Line
          at="event_category_override"
          label="Event category field"
          placeholder="event.category"
          isOptional
        />
        <Line at="timestamp_field" label="Timestamp field" placeholder="@timestamp" isOptional />
        <Line at="tiebreaker_field" label="Tiebreaker field" isOptional />
      </Group>
    </Stack>
  );
}

function withFilterText(value: unknown): object {
  return { ...objectOf(value), filters: listText(objectOf(value).filters) };
}

function withFilterList(form: unknown): object {
  return { ...objectOf(form), filters: listIn(objectOf(form).filters) };
}

function partProblems(form: unknown): Problem[] {
  const { type, filters, saved_query_id } = objectOf(form);
  return type === 'saved_query'
    ? blank(saved_query_id, ['saved_query_id'])
    : listProblems(filters, ['filters']);
}

function blankQuery(form: unknown): Problem[] {
  return blank(objectOf(form).query, ['query']);
}

export const threatQuery: Editor = {
  Input: InlineInput,
  open: withFilterText,
  read: withFilterList,
  check: partProblems,
};

/** The form holds both kinds, so that switching between them loses nothing. */
export const kqlQuery: Editor = {
  Input: KqlInput,
  open: (value) => (objectOf(value).type === 'saved_query' ? value : withFilterText(value)),
  read(form) {
    const { type, saved_query_id, ...inline } = objectOf(form);
    return type === 'saved_query'
      ? compact({ type, saved_query_id })
      : withFilterList({ type, ...inline });
  },
  check: partProblems,
};

export const eqlQuery: Editor = {
  ...threatQuery,
  Input: EqlInput,
  check: (form) => [...blankQuery(form), ...partProblems(form)],
};

export const esqlQuery: Editor = {
  Input: QueryInput,
  check: blankQuery,
};
