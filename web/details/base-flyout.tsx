// A rule beside its base, and going back to that.
import { Button, Stack, Text } from '@mantine/core';
import { IconEqual } from '@tabler/icons-react';
import { useMutation, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { hasStatus } from '../api/client.ts';
import { baseOf, queryClient } from '../api/queries.ts';
import type { BaseVersion, Rule } from '../api/types.ts';
import { revert } from '../api/writes.ts';
import { TitledDiff } from '../fields/field-diff.tsx';
import { SECTIONS } from '../fields/sections.ts';
import { Flyout, FlyoutBody, FlyoutFooter } from '../kit/layers.tsx';
import { tell, writing } from '../kit/outcome.tsx';
import { Empty, Unloaded } from '../kit/states.tsx';
import { Callout } from '../kit/tone.tsx';

export const NO_BASE =
  "The vendor's original version is in no package, so there is nothing to compare with or go back to.";

export function modifiedFields({ diff }: BaseVersion): string[] {
  return SECTIONS.flatMap(({ fields }) => fields).filter((name) => name in diff.fields);
}

interface BaseFlyoutProps {
  readonly rule: Rule;
  readonly mayRevert: boolean;
  readonly onClose: () => void;
}

export function BaseFlyout({ rule, mayRevert, onClose }: BaseFlyoutProps): ReactNode {
  const query = useQuery(baseOf(rule));
  // A revert must take back what the user has looked at, so a newer state is shown only after one fails.
  const [shown, setShown] = useState<BaseVersion>();
  if (!shown && query.data && !query.isFetching) setShown(query.data);
  const isBaseGone = hasStatus(query.error, 404);
  const write = useMutation({
    async mutationFn({ current_version }: BaseVersion) {
      const outcome = await writing(() => revert(current_version));
      if (outcome.done === 0) {
        setShown(queryClient.getQueryData(baseOf(rule).queryKey));
        throw new Error(
          `${[...outcome.failed, ...outcome.skipped][0]?.reason} The comparison has been reloaded.`,
        );
      }
      tell('reverted', outcome, rule.name);
      onClose();
    },
  });
  const fields = shown && !isBaseGone ? modifiedFields(shown) : [];
  return (
    <Flyout
      width={1200}
      title={mayRevert ? 'Revert to vendor version' : 'Your changes'}
      about={
        <Text size="sm" c="dimmed" className="wraps">
          {rule.name}, version {rule.version}
        </Text>
      }
      onClose={onClose}
    >
      {write.error && (
        <div className="flyout-notice">
          <Callout tone="bad" title="The rule was not reverted">
            {write.error.message}
          </Callout>
        </div>
      )}
      <FlyoutBody>
        <Stack>
          {isBaseGone && <Callout tone="warn">{NO_BASE}</Callout>}
          {!shown && !isBaseGone && <Unloaded query={query} />}
          {shown && !isBaseGone && fields.length === 0 && (
            <Empty icon={IconEqual} title="The rule does not differ from the vendor's version" />
          )}
          {fields.map((name) => (
            <TitledDiff
              key={name}
              name={name}
              before={shown?.diff.fields[name]?.base_version}
              after={shown?.diff.fields[name]?.current_version}
              sides={['Base', 'Current']}
            />
          ))}
        </Stack>
      </FlyoutBody>
      <FlyoutFooter>
        <Button variant="default" mr="auto" onClick={onClose}>
          Close
        </Button>
        {mayRevert && (
          <>
            <Text size="sm">
              These changes of yours go. Enabled state, actions and exceptions are kept.
            </Text>
            <Button
              color="red.9"
              disabled={!shown || isBaseGone}
              loading={write.isPending}
              onClick={() => shown && write.mutate(shown)}
            >
              Revert
            </Button>
          </>
        )}
      </FlyoutFooter>
    </Flyout>
  );
}
