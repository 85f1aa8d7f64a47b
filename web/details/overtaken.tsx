// Someone else has saved the rule since the typing began.
import { Button, Group, Stack } from '@mantine/core';
import { useEffect, useRef, type ReactNode } from 'react';
import type { Rule } from '../api/types.ts';
import { TitledDiff } from '../fields/field-diff.tsx';
import { labelsOf } from '../fields/labels.ts';
import { appliesTo, valueIn } from '../fields/values.ts';
import { Callout } from '../kit/tone.tsx';
import { differingFields } from './changes.ts';
import type { EditState } from './edit-state.ts';

export function Overtaken({ edit, newest }: { edit: EditState; newest: Rule }): ReactNode {
  const theirs = differingFields(edit.rule, newest).filter((name) => name !== 'enabled');
  const both = theirs.filter((name) => edit.changed.has(name));
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    box.current?.scrollIntoView({ block: 'nearest' });
  }, []);
  const fits = [...edit.changed.keys()].every((name) => appliesTo(newest, name));
  return (
    <div ref={box}>
      <Callout tone="bad" title={`${newest.updated_by} has saved a newer revision of this rule`}>
        <Stack gap="xs">
          <span>
            Your typing is kept, but cannot be saved over it.{' '}
            {theirs.length > 0 && `They changed ${labelsOf(theirs)}.`}{' '}
            {both.length > 0 && (
              <strong>If you go on, your {labelsOf(both)} replaces theirs.</strong>
            )}
          </span>
          {both.map((name) => (
            <TitledDiff
              key={name}
              name={name}
              before={valueIn(edit.rule, name)}
              after={valueIn(newest, name)}
              sides={['As you opened it', 'Theirs']}
            />
          ))}
          <Group gap="xs">
            {fits && (
              <Button size="xs" variant="default" onClick={edit.rebase}>
                Put my changes on the newer revision
              </Button>
            )}
            <Button size="xs" variant="default" onClick={edit.discard}>
              Discard my changes
            </Button>
          </Group>
        </Stack>
      </Callout>
    </div>
  );
}
