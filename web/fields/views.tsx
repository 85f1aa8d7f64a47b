// How each field looks when it is read: on the details page, and as a review's final version.
import { Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldName } from '../../src/rule/fields.ts';
import { listOf, objectOf, own, type JsonObject } from '../../src/rule/json.ts';
import type { Schedule } from '../../src/rule/schedule.ts';
import { textOf } from '../../src/show/parts.ts';
import { Markdown } from '../kit/markdown.tsx';
import { ExternalLink } from '../kit/text.tsx';
import { Severity } from '../table/cells.tsx';
import { Bullets, Chip, Chips, Facts, Json } from './facts.tsx';
import { typeLabel, type KeptKey } from './labels.ts';
import type { Sources } from './origins.tsx';
import { QueryView } from './query-view.tsx';
import { ScheduleView, Spoken } from './schedule.tsx';
import { isUnset } from './values.ts';

type View = (value: unknown, sources?: Sources) => ReactNode;

const text: View = (value) => <div className="prose">{textOf(value)}</div>;
const markdown: View = (value) => <Markdown text={textOf(value)} />;
const chips: View = (value) => <Chips values={value} />;
const query: View = (value, sources) => <QueryView value={value} sources={sources} />;

function parts(view: (members: JsonObject) => ReactNode): View {
  return (value) => view(objectOf(value));
}

function bullets(view: View): View {
  return (value) => <Bullets values={value}>{(item) => view(item)}</Bullets>;
}

/** A tactic, technique or sub-technique, with those below it. */
function attack(node: unknown, below?: unknown): ReactNode {
  const { id, name, reference, subtechnique } = objectOf(node);
  const children = below ?? subtechnique;
  return (
    <>
      <ExternalLink href={textOf(reference)}>{`${textOf(name)} (${textOf(id)})`}</ExternalLink>
      {!isUnset(children) && <Bullets values={children}>{(child) => attack(child)}</Bullets>}
    </>
  );
}

const threatEntry = parts(({ field, value, negate }) => (
  <>
    <Chip value={field} /> {negate ? 'does not match' : 'matches'} <Chip value={value} />
  </>
));

const suppression = parts(({ group_by, duration, missing_fields_strategy: strategy }) => {
  const { value, unit } = objectOf(duration);
  return (
    <Facts
      items={{
        'Group by': group_by !== undefined && <Chips values={group_by} />,
        For: duration ? <Spoken text={textOf(value) + textOf(unit)} /> : 'One run',
        'If a field is missing':
          group_by !== undefined &&
          (strategy === 'doNotSuppress' ? 'Do not suppress' : 'Suppress and group'),
      }}
    />
  );
});

const threshold = parts(({ field, value, cardinality }) => (
  <Facts
    items={{
      'Group by': isUnset(field) ? 'All results' : <Chips values={field} />,
      'At least': `${textOf(value)} events`,
      'Unique values':
        !isUnset(cardinality) &&
        listOf(cardinality)
          .map(objectOf)
          .map((bound, index) => (
            <div key={index}>
              at least {textOf(bound.value)} of <Chip value={bound.field} />
            </div>
          )),
    }}
  />
));

const VIEWS: Record<FieldName | KeptKey | 'type', View> = {
  name: text,
  description: text,
  building_block: () => 'Its alerts are marked as building blocks',
  investigation_fields: parts(({ field_names }) => chips(field_names)),
  severity: (value) => <Severity level={textOf(value)} />,
  severity_mapping: bullets(
    parts(({ field, value, severity }) => (
      <>
        <Chip value={field} /> is <Chip value={value} /> gives <Severity level={textOf(severity)} />
      </>
    )),
  ),
  risk_score: text,
  risk_score_mapping: bullets(
    parts(({ field, value }) => (
      <>
        <Chip value={field} />{' '}
        {!isUnset(value) && (
          <>
            is <Chip value={value} />
          </>
        )}
      </>
    )),
  ),
  references: bullets((url) => <ExternalLink href={textOf(url)}>{textOf(url)}</ExternalLink>),
  false_positives: bullets(text),
  rule_name_override: parts(({ field_name }) => <Chip value={field_name} />),
  threat: bullets(parts(({ tactic, technique }) => attack(tactic, technique))),
  timestamp_override: parts(({ field_name, fallback_disabled }) => (
    <>
      <Chip value={field_name} /> {fallback_disabled ? 'with no fallback' : 'falling back'} to
      @timestamp
    </>
  )),
  tags: chips,
  data_source: parts(({ type, index_patterns, data_view_id }) => {
    if (type === 'data_view')
      return <Facts items={{ 'Data view': <Chip value={data_view_id} /> }} />;
    return isUnset(index_patterns) ? 'No index patterns' : chips(index_patterns);
  }),
  type: (value) => typeLabel(textOf(value)),
  kql_query: query,
  eql_query: query,
  esql_query: query,
  anomaly_threshold: text,
  machine_learning_job_id: chips,
  related_integrations: bullets(
    parts(({ package: name, version, integration }) => (
      <>
        {textOf(name)}
        {!isUnset(integration) && `, ${textOf(integration)}`} <Chip value={version} />
      </>
    )),
  ),
  required_fields: (value) =>
    chips(
      listOf(value)
        .map(objectOf)
        .map(({ name, type }) => `${textOf(name)}: ${textOf(type)}`),
    ),
  timeline_template: parts(({ timeline_id, timeline_title }) => (
    <>
      {textOf(timeline_title)} <Chip value={timeline_id} />
    </>
  )),
  threshold,
  threat_index: chips,
  threat_mapping: (value) => (
    <Stack gap={4}>
      {listOf(value).flatMap((group, g) =>
        listOf(objectOf(group).entries).map((entry, e) => (
          <div key={`${g} ${e}`}>
            {g + e > 0 && <strong>{e > 0 ? 'AND ' : 'OR '}</strong>}
            {threatEntry(entry)}
          </div>
        )),
      )}
    </Stack>
  ),
  threat_query: query,
  threat_indicator_path: (value) => <Chip value={value} />,
  new_terms_fields: chips,
  history_window_start: (value) => <Spoken text={textOf(value).replace(/^now-(?=\d+\w$)/, '')} />,
  max_signals: text,
  alert_suppression: suppression,
  rule_schedule: (value) => <ScheduleView schedule={value as Schedule} />,
  setup: markdown,
  note: markdown,
  author: chips,
  license: text,
  actions: bullets(
    parts(({ id, action_type_id }) => (
      <>
        {textOf(action_type_id).replace(/^\./, '')} connector <Chip value={id} />
      </>
    )),
  ),
  exceptions_list: bullets(
    parts(({ list_id, type }) => (
      <>
        {textOf(type)} list <Chip value={list_id} />
      </>
    )),
  ),
};

interface ValueProps {
  readonly name: string;
  readonly value: unknown;
  readonly sources?: Sources;
}

export function Value({ name, value, sources }: ValueProps): ReactNode {
  if (isUnset(value))
    return (
      <Text size="sm" c="dimmed">
        None
      </Text>
    );
  const view = own(VIEWS, name) as View | undefined;
  return <div className="value">{view ? view(value, sources) : <Json value={value} />}</div>;
}
