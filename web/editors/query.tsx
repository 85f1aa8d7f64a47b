// The editors of the four query fields.
import { Group, Stack, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useMemo, type ReactNode } from 'react';
import { checkQuery } from '../../src/query/check-query.ts';
import { isLanguage, type QueryLanguage } from '../../src/query/languages/languages.ts';
import { compact, objectOf } from '../../src/rule/json.ts';
import { textOf } from '../../src/show/parts.ts';
import { LANGUAGES } from '../fields/labels.ts';
import { useModule } from '../kit/on-demand.ts';
import { Sentences } from '../kit/text.tsx';
import { ToneIcon } from '../kit/tone.tsx';
import { problemIf, type Editor, type InputProps, type Problem, type Setting } from './editor.ts';
import { Area, GroupError, Line, Mode } from './inputs.tsx';
import { listIn, listProblems, listText } from './json.ts';
import { errorOf, useSlot } from './slot.tsx';

const loadCodeMirror = (): Promise<typeof import('./code-mirror.tsx')> =>
  import('./code-mirror.tsx');

/** Our grammars may be wrong, so a doubt never blocks. */
function Doubt({ language, text }: { language: QueryLanguage; text: string }): ReactNode {
  const [calm] = useDebouncedValue(text, 250);
  const doubt = useMemo(
    () => (calm.trim() ? checkQuery(language, calm)[0] : undefined),
    [language, calm],
  );
  return (
    <div role="status" className="doubt">
      {doubt && (
        <Text size="xs" mt={5}>
          <ToneIcon tone="warn" size={14} /> This may not be valid {LANGUAGES[language]}. Line{' '}
          {doubt.line}, column {doubt.column}: <Sentences text={doubt.message} />
        </Text>
      )}
    </div>
  );
}

function QueryInput({ label }: { label: string }): ReactNode {
  const { value, set, problems } = useSlot('query');
  const given = useSlot('language').value;
  const language = isLanguage(given) ? given : 'kuery';
  const { module, error } = useModule(loadCodeMirror);
  const text = textOf(value);
  return (
    <div tabIndex={-1} data-first-input>
      {module && (
        <module.CodeMirror
          label={label}
          language={language}
          text={text}
          isInvalid={problems.length > 0}
          onChange={set}
        />
      )}
      {module && <GroupError error={errorOf(problems)} />}
      {error && <Area at="query" label={label} isLabelHidden isCode rows={4} />}
      {!module && !error && <div className="code-editor" aria-busy />}
      <Doubt language={language} text={text} />
    </div>
  );
}

function FiltersInput(): ReactNode {
  return <Area at="filters" label="Filters" isCode description="A JSON array of Kibana filters." />;
}

function InlineInput({ label, children }: { label: string; children?: ReactNode }): ReactNode {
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
          <QueryInput label={label} />
          <FiltersInput />
        </>
      )}
    </Stack>
  );
}

/** A rule of the type `saved_query` must have one, and a `new_terms` rule cannot. */
function mayBeEither({ type, mayChangeType }: Setting): boolean {
  return type !== 'new_terms' && (type !== 'saved_query' || mayChangeType === true);
}

function KqlInput({ label, setting }: InputProps): ReactNode {
  return (
    <InlineInput label={label}>
      {mayBeEither(setting) && (
        <Mode
          at="type"
          label="Kind of query"
          options={{ inline_query: 'Own query', saved_query: 'Saved query' }}
        />
      )}
    </InlineInput>
  );
}

function EqlInput({ label }: InputProps): ReactNode {
  return (
    <Stack gap="xs">
      <QueryInput label={label} />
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

function filterProblems(form: unknown): Problem[] {
  const { type, filters } = objectOf(form);
  return type === 'saved_query' ? [] : listProblems(filters, ['filters']);
}

function blankQuery(form: unknown): Problem[] {
  return problemIf(textOf(objectOf(form).query).trim() === '', ['query'], 'must not be blank');
}

export const threatQuery: Editor = {
  Input: ({ label }) => <InlineInput label={label} />,
  open: withFilterText,
  read: withFilterList,
  check: filterProblems,
};

/** The form holds both kinds, so that switching between them loses nothing. */
export const kqlQuery: Editor = {
  Input: KqlInput,
  open: (value) => withFilterText({ query: '', language: 'kuery', ...objectOf(value) }),
  read(form) {
    const { type, saved_query_id, ...inline } = objectOf(form);
    return type === 'saved_query'
      ? compact({ type, saved_query_id })
      : withFilterList({ type, ...inline });
  },
  check: filterProblems,
};

export const eqlQuery: Editor = {
  ...threatQuery,
  Input: EqlInput,
  check: (form) => [...blankQuery(form), ...filterProblems(form)],
};

export const esqlQuery: Editor = {
  Input: ({ label }) => <QueryInput label={label} />,
  check: blankQuery,
};
