// The page "Edit rule".
import { Button, Group, Stack, Text } from '@mantine/core';
import { IconLock } from '@tabler/icons-react';
import { useMutation } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { Link, Navigate, useBeforeUnload, useBlocker, useNavigate } from 'react-router';
import type { Schedule } from '../../src/rule/schedule.ts';
import { counted } from '../../src/wording.ts';
import { hasStatus } from '../api/client.ts';
import type { Rule } from '../api/types.ts';
import { rulePath } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { FieldEditor } from '../editors/field-editor.tsx';
import { labelOf, labelsOf } from '../fields/labels.ts';
import { ATTACHMENTS, WHOLE_RULE } from '../fields/rule-sections.tsx';
import { ScheduleWarning } from '../fields/schedule.tsx';
import { appliesTo, valueIn } from '../fields/values.ts';
import { Value } from '../fields/views.tsx';
import { Dialog } from '../kit/layers.tsx';
import { writing } from '../kit/outcome.tsx';
import { Page, Panel } from '../kit/page.tsx';
import { Badge, ToneIcon } from '../kit/tone.tsx';
import { useEditState, type EditState } from './edit-state.ts';
import { LoadedRule } from './loaded-rule.tsx';
import { Overtaken } from './overtaken.tsx';
import { UpdateCallout } from './update-callout.tsx';

function EditedField({ name, edit }: { name: string; edit: EditState }): ReactNode {
  const { rule, changed } = edit;
  const isLocked =
    name === 'type' ||
    (['author', 'license'].includes(name) && rule.rule_source.type === 'external');
  const { value, problems } = changed.get(name) ?? { value: valueIn(rule, name), problems: [] };
  return (
    <div role="group" aria-label={labelOf(name)} className="edit-field" data-field={name}>
      <div>
        {labelOf(name)} {changed.has(name) && <Badge tone="info">Edited</Badge>}
        {isLocked && (
          <Badge>
            <IconLock size={12} aria-hidden /> Locked
          </Badge>
        )}
      </div>
      <Stack gap="xs" miw={0}>
        {isLocked ? (
          <Value name={name} value={value} />
        ) : (
          <FieldEditor
            name={name}
            form={edit.typingOf(name).form}
            problems={problems}
            setting={edit.settingOf(name)}
            onChange={(form) => edit.type(name, form)}
          />
        )}
        {name === 'rule_schedule' && problems.length === 0 && (
          <ScheduleWarning whose="This" schedule={value as Schedule} />
        )}
      </Stack>
    </div>
  );
}

function Form({ newest }: { newest: Rule }): ReactNode {
  const navigate = useNavigate();
  const edit = useEditState(newest);
  const { rule, changed } = edit;
  const invalid = [...changed]
    .filter(([, { problems }]) => problems.length > 0)
    .map(([name]) => name);
  const write = useMutation({
    mutationFn: () => writing(edit.save),
    onSuccess: () => void navigate(rulePath(rule.id)),
  });
  const isOvertaken = newest.revision > rule.revision;
  const blocker = useBlocker(changed.size > 0);
  useBeforeUnload((event) => changed.size > 0 && event.preventDefault());
  // Typing that comes to nothing must not tie the page to an old revision.
  useEffect(() => {
    if (isOvertaken && changed.size === 0) edit.discard();
  });

  const refusal = hasStatus(write.error, 409)
    ? isOvertaken && 'Not saved: there is a newer revision.'
    : write.error?.message;
  const problem = invalid.length > 0 ? `Correct ${labelsOf(invalid)} first.` : refusal;
  return (
    <Page title="Edit rule" isNarrow back={{ to: rulePath(rule.id), label: rule.name }}>
      <UpdateCallout rule={newest}>
        Update before you edit: your edits then start from the newest version, and cannot conflict
        with this one.
      </UpdateCallout>
      {isOvertaken && <Overtaken edit={edit} newest={newest} />}
      {[...WHOLE_RULE, ATTACHMENTS].map(({ title, fields }) => (
        <Panel key={title} title={title}>
          <Stack inert={write.isPending}>
            {fields
              .filter((name) => appliesTo(rule, name))
              .map((name) => (
                <EditedField key={name} name={name} edit={edit} />
              ))}
          </Stack>
        </Panel>
      ))}
      <div className="save-bar">
        <Text size="sm" flex={1} role="status" className="wraps">
          {problem ? (
            <>
              <ToneIcon tone="bad" /> {problem}
            </>
          ) : (
            changed.size > 0 && `${counted(changed.size, 'field')} edited, and not yet saved.`
          )}
        </Text>
        <Button variant="default" component={Link} to={rulePath(rule.id)}>
          Cancel
        </Button>
        <Button
          disabled={invalid.length > 0}
          loading={write.isPending}
          onClick={() => write.mutate()}
        >
          Save
        </Button>
      </div>
      {blocker.state === 'blocked' && (
        <Dialog title="Leave without saving?" onClose={blocker.reset}>
          <Text size="sm">Your changes to {labelsOf([...changed.keys()])} will be lost.</Text>
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={blocker.reset}>
              Keep editing
            </Button>
            <Button
              color="red.9"
              onClick={() => {
                edit.discard();
                blocker.proceed();
              }}
            >
              Discard and leave
            </Button>
          </Group>
        </Dialog>
      )}
    </Page>
  );
}

export function EditRule(): ReactNode {
  const { mayEdit } = useSession();
  return (
    <LoadedRule outlivesRule>
      {(rule) => (mayEdit ? <Form newest={rule} /> : <Navigate replace to={rulePath(rule.id)} />)}
    </LoadedRule>
  );
}
