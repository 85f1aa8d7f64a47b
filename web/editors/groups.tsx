// Editors of fields that have several parts.
import { Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { compact, isObject, listOf, objectOf } from '../../src/rule/json.ts';
import { parseDuration } from '../../src/rule/schedule.ts';
import { textOf } from '../../src/show/parts.ts';
import { ChipsInput } from './chips.tsx';
import { Duration, durationProblems } from './duration.tsx';
import { problemIf, type Editor, type InputProps } from './editor.ts';
import { Choice, GroupError, Line, Mode, Toggle, Whole } from './inputs.tsx';
import { Rows } from './rows.tsx';
import { blank } from './simple.tsx';
import { ownError, useSlot } from './slot.tsx';

function DataSourceInput(): ReactNode {
  const isView = useSlot('type').value === 'data_view';
  return (
    <Stack gap="xs">
      <Mode
        at="type"
        label="Kind of data source"
        options={{ index_patterns: 'Index patterns', data_view: 'Data view' }}
      />
      {isView ? (
        <Line at="data_view_id" label="Data view id" />
      ) : (
        <ChipsInput
          at="index_patterns"
          label="Index patterns"
          isLabelHidden
          description="With none, Kibana searches its default indices."
        />
      )}
    </Stack>
  );
}

/** The form holds both kinds, and the value one. */
export const dataSource: Editor = {
  Input: DataSourceInput,
  open: (value) => value ?? { type: 'index_patterns' },
  read(form) {
    const { type, index_patterns, data_view_id } = objectOf(form);
    if (type === 'data_view') return compact({ type, data_view_id });
    return listOf(index_patterns).length > 0 ? { type, index_patterns } : undefined;
  },
  check(form) {
    const { type, data_view_id } = objectOf(form);
    return type === 'data_view' ? blank(data_view_id, ['data_view_id']) : [];
  },
};

function ThresholdInput(): ReactNode {
  return (
    <Stack gap="xs">
      <ChipsInput
        at="field"
        label="Group by"
        description="Up to 5 fields. With none, all results count together."
      />
      <Whole at="value" label="Threshold value" description="1 or more." />
      <Rows at="cardinality" noun="cardinality" max={1} blank={{ field: '', value: 1 }}>
        {(isLabelHidden) => (
          <>
            <Line at="field" label="Cardinality field" isLabelHidden={isLabelHidden} grow={2} />
            <Whole at="value" label="Unique values" isLabelHidden={isLabelHidden} />
          </>
        )}
      </Rows>
      <GroupError error={ownError(useSlot().problems)} />
    </Stack>
  );
}

export const threshold: Editor = {
  Input: ThresholdInput,
  check(form) {
    const { field, cardinality } = objectOf(form);
    return [
      ...problemIf(listOf(field).length > 5, ['field'], 'must have at most 5 items'),
      ...listOf(cardinality).flatMap((bound, index) =>
        blank(objectOf(bound).field, ['cardinality', index, 'field']),
      ),
    ];
  },
};

function SuppressionInput({ setting }: InputProps): ReactNode {
  const { isOn, span } = objectOf(useSlot().value);
  const isThreshold = setting.type === 'threshold';
  return (
    <Stack gap="xs">
      <Toggle at="isOn" label="Suppress alerts" />
      {isOn === true && !isThreshold && (
        <>
          <ChipsInput at="group_by" label="Suppress alerts by" description="1 to 3 fields." />
          <Mode
            at="span"
            label="How long to suppress"
            options={{ run: 'Per run', period: 'For a duration' }}
          />
        </>
      )}
      {isOn === true && (isThreshold || span === 'period') && (
        <Duration at="duration" label="Duration" min={1} />
      )}
      {isOn === true && !isThreshold && (
        <Choice
          at="missing_fields_strategy"
          label="If a field is missing"
          options={{ suppress: 'Suppress and group', doNotSuppress: 'Do not suppress' }}
        />
      )}
    </Stack>
  );
}

export const suppression: Editor = {
  Input: SuppressionInput,
  open(value) {
    const { duration, ...rest } = objectOf(value);
    const text = isObject(duration) ? textOf(duration.value) + textOf(duration.unit) : '5m';
    return {
      ...rest,
      isOn: value !== undefined,
      span: duration ? 'period' : 'run',
      duration: text,
    };
  },
  read(form, { type }) {
    const { isOn, span, duration: text, ...rest } = objectOf(form);
    const duration = { value: Number(textOf(text).slice(0, -1)), unit: textOf(text).slice(-1) };
    if (!isOn) return undefined;
    return type === 'threshold'
      ? { ...rest, duration }
      : { group_by: [], ...rest, ...(span === 'period' && { duration }) };
  },
  check(form, { type }) {
    const { isOn, span, duration } = objectOf(form);
    return isOn && (type === 'threshold' || span === 'period')
      ? durationProblems(duration, ['duration'])
      : [];
  },
};

function HistoryWindowInput({ label }: InputProps): ReactNode {
  if (isObject(useSlot().value))
    return (
      <Duration
        at="size"
        label={label}
        isLabelHidden
        min={0}
        units={['m', 'h', 'd']}
        description="How far back a term must be new."
      />
    );
  return <Line label={label} isLabelHidden description="Date math, such as now-7d." />;
}

/** A start that is no plain number of minutes, hours or days is edited as the text that it is. */
export const historyWindow: Editor = {
  Input: HistoryWindowInput,
  open: (value) =>
    /^now-\d+[mhd]$/.test(textOf(value)) ? { size: textOf(value).slice('now-'.length) } : value,
  read: (form) => (isObject(form) ? `now-${textOf(form.size)}` : form),
  check: (form) =>
    isObject(form)
      ? [
          ...durationProblems(form.size, ['size']),
          ...problemIf(parseDuration(textOf(form.size)) === 0, ['size'], 'must be above 0'),
        ]
      : [],
};

export const buildingBlock: Editor = {
  Input: ({ setting }) => (
    <Toggle
      label="Mark its alerts as building blocks"
      on={setting.known.find(Boolean) ?? { type: 'default' }}
    />
  ),
};

function unlessNameless(form: unknown): unknown {
  return textOf(objectOf(form).field_name).trim() === '' ? undefined : form;
}

export const nameOverride: Editor = {
  Input: ({ label }) => (
    <Line at="field_name" label={label} isLabelHidden placeholder="Field name" />
  ),
  read: unlessNameless,
};

export const timestampOverride: Editor = {
  Input: ({ label }) => (
    <Stack gap="xs">
      <Line at="field_name" label={label} isLabelHidden placeholder="Field name" />
      <Toggle at="fallback_disabled" label="Do not fall back to @timestamp" off={false} />
    </Stack>
  ),
  open: (value) => value ?? { fallback_disabled: false },
  read: unlessNameless,
};

export const timeline: Editor = {
  Input: () => (
    <Group grow gap="xs" align="flex-start">
      <Line at="timeline_id" label="Timeline id" isOptional description="Give both, or neither." />
      <Line at="timeline_title" label="Timeline title" isOptional />
    </Group>
  ),
  read: (form) => (Object.keys(objectOf(form)).length > 0 ? form : undefined),
};
