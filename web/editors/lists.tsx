// Editors of lists of objects. Keys that they do not show stay as they are.
import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { compact, listOf, objectOf } from '../../src/rule/json.ts';
import type { Editor, Problem } from './editor.ts';
import { Choice, Line, Toggle } from './inputs.tsx';
import { Rows } from './rows.tsx';
import { blank, SEVERITIES } from './simple.tsx';
import { Within } from './slot.tsx';

const NODE = { id: '', name: '', reference: '' };

function AttackNode({ noun, isLabelHidden }: { noun: string; isLabelHidden: boolean }): ReactNode {
  return (
    <div className="attack-node">
      <Line at="id" label={`${noun} id`} isLabelHidden={isLabelHidden} />
      <Line at="name" label="Name" isLabelHidden={isLabelHidden} />
      <Line at="reference" label="Link" placeholder="Link" isLabelHidden />
    </div>
  );
}

function nodeProblems(node: unknown, path: Problem['path']): Problem[] {
  const { id, name, subtechnique } = objectOf(node);
  return [
    ...blank(id, [...path, 'id']),
    ...blank(name, [...path, 'name']),
    ...nodesProblems(subtechnique, [...path, 'subtechnique']),
  ];
}

function nodesProblems(nodes: unknown, path: Problem['path']): Problem[] {
  return listOf(nodes).flatMap((node, index) => nodeProblems(node, [...path, index]));
}

export const threat: Editor = {
  Input: () => (
    <Rows
      noun="tactic"
      blank={{ framework: 'MITRE ATT&CK', tactic: NODE }}
      below={
        <Rows
          at="technique"
          noun="technique"
          blank={NODE}
          below={
            <Rows at="subtechnique" noun="sub-technique" blank={NODE}>
              {(isLabelHidden) => <AttackNode noun="Sub-technique" isLabelHidden={isLabelHidden} />}
            </Rows>
          }
        >
          {(isLabelHidden) => <AttackNode noun="Technique" isLabelHidden={isLabelHidden} />}
        </Rows>
      }
    >
      {(isLabelHidden) => (
        <Within at="tactic">
          <AttackNode noun="Tactic" isLabelHidden={isLabelHidden} />
        </Within>
      )}
    </Rows>
  ),
  check: (form) =>
    listOf(form)
      .map(objectOf)
      .flatMap(({ tactic, technique }, index) => [
        ...nodeProblems(tactic, [index, 'tactic']),
        ...nodesProblems(technique, [index, 'technique']),
      ]),
};

export function mapping(hasSeverity: boolean): Editor {
  const row = { field: '', operator: 'equals', value: '', ...(hasSeverity && { severity: 'low' }) };
  return {
    Input: () => (
      <Rows noun="override" blank={row}>
        {(isLabelHidden) => (
          <>
            <Line at="field" label="Source field" isLabelHidden={isLabelHidden} />
            <Line at="value" label="Source value" isLabelHidden={isLabelHidden} />
            {hasSeverity && (
              <Choice
                at="severity"
                label="Severity"
                options={SEVERITIES}
                isLabelHidden={isLabelHidden}
              />
            )}
          </>
        )}
      </Rows>
    ),
    check: (form) =>
      listOf(form).flatMap((item, index) => blank(objectOf(item).field, [index, 'field'])),
  };
}

export const requiredFields: Editor = {
  Input: () => (
    <Rows noun="required field" blank={{ name: '', type: 'keyword' }}>
      {(isLabelHidden) => (
        <>
          <Line at="name" label="Field name" isLabelHidden={isLabelHidden} grow={2} />
          <Line at="type" label="Type" isLabelHidden={isLabelHidden} />
        </>
      )}
    </Rows>
  ),
  // `ecs` belongs to a name and a type. For a new pair the server fills it in.
  read(form, { known }) {
    const pairs = known.flatMap(listOf).map(objectOf);
    return listOf(form)
      .map(objectOf)
      .map((row) =>
        compact({
          ...row,
          ecs: pairs.find(({ name, type }) => name === row.name && type === row.type)?.ecs,
        }),
      );
  },
};

export const relatedIntegrations: Editor = {
  Input: () => (
    <Rows noun="integration" blank={{ package: '', version: '' }}>
      {(isLabelHidden) => (
        <>
          <Line at="package" label="Package" isLabelHidden={isLabelHidden} />
          <Line
            at="version"
            label="Version range"
            placeholder="^1.0.0"
            isLabelHidden={isLabelHidden}
          />
          <Line
            at="integration"
            label="Integration (optional)"
            isOptional
            isLabelHidden={isLabelHidden}
          />
        </>
      )}
    </Rows>
  ),
};

const ENTRY = { field: '', type: 'mapping', value: '' };

export const threatMapping: Editor = {
  Input: () => (
    <Rows
      noun="OR group"
      joiner="OR"
      blank={{ entries: [ENTRY] }}
      below={
        <Rows at="entries" noun="AND row" joiner="AND" blank={ENTRY}>
          {(isLabelHidden) => (
            <>
              <Line at="field" label="Field" isLabelHidden={isLabelHidden} />
              <Line at="value" label="Indicator field" isLabelHidden={isLabelHidden} />
              <div className="row-switch">
                <Toggle at="negate" label="Not" />
              </div>
            </>
          )}
        </Rows>
      }
    >
      {() => (
        <Text size="sm" pt={8}>
          All of these match:
        </Text>
      )}
    </Rows>
  ),
};
