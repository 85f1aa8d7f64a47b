// Editors of a text, a number, or a list of texts.
import { SegmentedControl, Stack } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { listOf, objectOf } from '../../src/rule/json.ts';
import { textOf } from '../../src/show/parts.ts';
import { Markdown } from '../kit/markdown.tsx';
import { isWebAddress } from '../kit/text.tsx';
import { ChipsInput } from './chips.tsx';
import { problemIf, type Editor, type InputProps, type Problem } from './editor.ts';
import { Area, Choice, Line, Whole } from './inputs.tsx';
import { listIn, listProblems, listText } from './json.ts';
import { Rows } from './rows.tsx';
import { useSlot } from './slot.tsx';

export const SEVERITIES = { low: 'Low', medium: 'Medium', high: 'High', critical: 'Critical' };

export function blank(text: unknown, path: Problem['path'] = []): Problem[] {
  return problemIf(textOf(text).trim() === '', path, 'must not be blank');
}

export const name: Editor = {
  Input: ({ label }) => <Line label={label} isLabelHidden />,
  check: (form) => blank(form),
};

export function optionalLine(placeholder?: string): Editor {
  return {
    Input: ({ label }) => <Line label={label} isLabelHidden isOptional placeholder={placeholder} />,
    read: (form) => textOf(form).trim() || undefined,
  };
}

export const description: Editor = {
  Input: ({ label }) => <Area label={label} isLabelHidden rows={3} />,
  check: (form) => blank(form),
};

function MarkdownInput({ label }: InputProps): ReactNode {
  const [mode, setMode] = useState('Write');
  const text = textOf(useSlot().value);
  return (
    <Stack gap="xs">
      <SegmentedControl
        aria-label="Write or preview"
        size="xs"
        w="fit-content"
        data={['Write', 'Preview']}
        value={mode}
        onChange={setMode}
      />
      {mode === 'Write' ? (
        <Area label={label} isLabelHidden rows={5} isCode />
      ) : (
        <div className="code-box scrolls" tabIndex={0}>
          <Markdown text={text || '*Nothing to preview*'} />
        </div>
      )}
    </Stack>
  );
}

export const markdown: Editor = { Input: MarkdownInput, open: (value) => value ?? '' };

export const severity: Editor = {
  Input: ({ label }) => <Choice label={label} isLabelHidden options={SEVERITIES} />,
};

export function whole(min: number, max?: number): Editor {
  const range = max === undefined ? `${min} or more` : `From ${min} to ${max}`;
  return {
    Input: ({ label }) => <Whole label={label} isLabelHidden description={`${range}.`} />,
    check: (form) =>
      problemIf(typeof form === 'number' && form > (max ?? Infinity), [], `must be at most ${max}`),
  };
}

export function chips(min = 0): Editor {
  return {
    Input: ({ label }) => <ChipsInput label={label} isLabelHidden />,
    check: (form) => problemIf(listOf(form).length < min, [], `must have at least ${min} item`),
  };
}

export const highlightedFields: Editor = {
  Input: ({ label }) => <ChipsInput at="field_names" label={label} isLabelHidden />,
  read: (form) => (listOf(objectOf(form).field_names).length > 0 ? form : undefined),
};

/** A row that some version of the rule has is let through, so that it blocks no other edit. */
function rowProblems(test: (row: string) => boolean, problem: string): Editor['check'] {
  return (form, { known }) =>
    listOf(form).flatMap((row, index) =>
      problemIf(
        !test(textOf(row)) && !known.some((rows) => listOf(rows).includes(row)),
        [index],
        problem,
      ),
    );
}

export const references: Editor = {
  Input: () => (
    <Rows noun="reference" blank="">
      {() => <Line label="URL" isLabelHidden placeholder="https://" />}
    </Rows>
  ),
  check: rowProblems(isWebAddress, 'must be a URL that starts with https:// or http://'),
};

export const falsePositives: Editor = {
  Input: () => (
    <Rows noun="example" blank="">
      {() => <Area label="Example" isLabelHidden />}
    </Rows>
  ),
  check: rowProblems((row) => row.trim() !== '', 'must not be blank'),
};

export const jsonList: Editor = {
  Input: ({ label }) => (
    <Area label={label} isLabelHidden isCode description="A JSON array, as in Kibana's API." />
  ),
  open: listText,
  read: listIn,
  check: (form) => listProblems(form, []),
};
