import { Anchor, Button, Text } from '@mantine/core';
import { Fragment, useState, type ReactNode, type Ref } from 'react';
import { useSession } from '../app/session.ts';
import { labelOf } from '../fields/labels.ts';
import { FlyoutFooter, FormDialog } from '../kit/layers.tsx';
import { ToneIcon } from '../kit/tone.tsx';

interface FooterProps {
  readonly blocking: readonly string[];
  /** The fields whose final version may drop tuning. */
  readonly risky: readonly string[];
  readonly isBusy: boolean;
  readonly updateButton: Ref<HTMLButtonElement>;
  readonly onReveal: (field: string) => void;
  readonly onClose: () => void;
  /** Undefined while there is no draft. */
  readonly onDiscard: (() => void) | undefined;
  readonly onUpdate: () => void;
}

export function Footer({
  blocking,
  risky,
  isBusy,
  updateButton,
  onReveal,
  onClose,
  onDiscard,
  onUpdate,
}: FooterProps): ReactNode {
  const { mayEdit } = useSession();
  const [isAsking, setAsking] = useState(false);
  const named = blocking.length > 0 ? blocking : risky;
  const links = named.map((name, index) => (
    <Fragment key={name}>
      {index > 0 && ', '}
      <Anchor component="button" inherit underline="always" onClick={() => onReveal(name)}>
        {labelOf(name)}
      </Anchor>
    </Fragment>
  ));
  return (
    <FlyoutFooter>
      <Button variant="default" onClick={onClose}>
        Close
      </Button>
      {onDiscard && (
        <Button variant="subtle" onClick={() => setAsking(true)}>
          Discard draft
        </Button>
      )}
      {mayEdit && (
        <>
          <Text id="update-hint" size="sm" ta="right" flex={1} role="status">
            {named.length > 0 && (
              <>
                <ToneIcon tone={blocking.length > 0 ? 'bad' : 'warn'} />{' '}
                {blocking.length > 0 ? 'Not yet accepted:' : 'This may overwrite your tuning of:'}{' '}
                {links}
              </>
            )}
          </Text>
          <Button
            ref={updateButton}
            aria-describedby="update-hint"
            disabled={blocking.length > 0}
            loading={isBusy}
            onClick={onUpdate}
          >
            Update rule
          </Button>
        </>
      )}
      {isAsking && onDiscard && (
        <FormDialog
          title="Discard this draft?"
          action="Discard draft"
          isDangerous
          onSubmit={onDiscard}
          onClose={() => setAsking(false)}
        >
          <Text size="sm">
            Every field goes back to how it started. The installed rule does not change.
          </Text>
        </FormDialog>
      )}
    </FlyoutFooter>
  );
}
