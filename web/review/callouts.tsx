// What a review says of the rule as a whole.
import { Button } from '@mantine/core';
import { IconCopy } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Update } from '../api/types.ts';
import { bulkAction } from '../api/writes.ts';
import { PATHS } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { typeLabel } from '../fields/labels.ts';
import { tell, useWrite } from '../kit/outcome.tsx';
import { Sentences } from '../kit/text.tsx';
import { Callout } from '../kit/tone.tsx';
import { isModified } from '../updates/modified.ts';
import { changesType } from './model.ts';

function NoBase({ update }: { update: Update }): ReactNode {
  const { isOverallAdmin } = useSession();
  const isTuned = isModified(update);
  const offer = (
    <Button component={Link} to={PATHS.files} variant="default" size="xs">
      Add an older package
    </Button>
  );
  return (
    <Callout
      tone={isTuned ? 'warn' : 'info'}
      title="The original version of this rule is unavailable"
      actions={isTuned && isOverallAdmin && offer}
    >
      {update.origin && update.origin.version === undefined
        ? 'Nothing shows which version this copy was made from. If you know it, set it under Copies.'
        : `No package has version ${update.origin?.version ?? update.version}, likely because the rule went long without an update.`}{' '}
      So only Current and Target are compared.
      {isTuned &&
        !changesType(update) &&
        ' Nothing shows which differences are your edits, and the proposals may replace them: tags and references are united, and index patterns and all else take Target.'}
    </Callout>
  );
}

/** The revisions that have been duplicated, which a change of tab must not forget. */
const duplicated = new Set<string>();

function TypeChange({ update }: { update: Update }): ReactNode {
  const { id, current_rule: current, target_rule: target } = update;
  const { mayEdit } = useSession();
  const key = `${id} ${update.revision}`;
  const duplicate = useWrite(async () => {
    const action = { action: 'duplicate', duplicate: { include_exceptions: true } };
    const outcome = await bulkAction({ ids: [id] }, action);
    if (outcome.done > 0) duplicated.add(key);
    tell('duplicated', outcome, `${current.name} [Duplicate]`);
  });
  const offer = (
    <Button
      variant="default"
      size="xs"
      leftSection={<IconCopy size={14} />}
      loading={duplicate.isPending}
      disabled={duplicated.has(key)}
      onClick={() => duplicate.mutate()}
    >
      {duplicated.has(key) ? 'Duplicated' : 'Duplicate first'}
    </Button>
  );
  return (
    <Callout
      tone="bad"
      title={`The rule type changes from ${typeLabel(current.type)} to ${typeLabel(target.type)}`}
      actions={isModified(update) && mayEdit && offer}
    >
      The rule takes the vendor's version whole. Its exceptions and actions stay, but may act
      differently.
      {isModified(update) && (
        <>
          {' '}
          <strong>Your edits will be lost.</strong> A duplicate keeps them, as a disabled custom
          rule.
        </>
      )}
    </Callout>
  );
}

export function RuleCallouts({ update }: { update: Update }): ReactNode {
  return (
    <>
      {changesType(update) && <TypeChange update={update} />}
      {!update.has_base_version && <NoBase update={update} />}
      {update.diff.fields.version?.warnings.map((warning) => (
        <Callout key={warning} tone="warn">
          <Sentences text={warning} />
        </Callout>
      ))}
    </>
  );
}
