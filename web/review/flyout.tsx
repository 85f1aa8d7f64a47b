// The upgrade flyout. It fetches its rule's review alone, and steps through a list if it has one.
import { ActionIcon, Button, Group, Text, Tooltip } from '@mantine/core';
import {
  IconChevronDown,
  IconChevronUp,
  IconCircleCheck,
  IconKeyboard,
  type Icon as IconType,
} from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { updateOf } from '../api/queries.ts';
import type { Update } from '../api/types.ts';
import { Flyout, FlyoutBody, FlyoutFooter } from '../kit/layers.tsx';
import { Empty, Unloaded } from '../kit/states.tsx';
import { Badge } from '../kit/tone.tsx';
import { Modified } from '../table/cells.tsx';
import { isModified, versionsOf } from '../updates/modified.ts';
import { ConflictBadge } from './conflict-badge.tsx';
import { stampOf, useHasDraft } from './drafts.ts';
import { Review } from './review.tsx';
import { ShortcutList, useShortcuts } from './shortcuts.tsx';
import { StaleNotice } from './stale-notice.tsx';

export interface Steps {
  /** Such as "3 of 19". */
  readonly place: string | undefined;
  readonly previous: (() => void) | undefined;
  readonly next: (() => void) | undefined;
}

export interface UpgradeFlyoutProps {
  readonly ruleId: string;
  /** What a list knows of the rule, for the header until the review has loaded. */
  readonly listed?: Update | undefined;
  readonly steps?: Steps;
  readonly onClose: () => void;
  /** Closes the flyout or moves it on, and refreshes what is shown. */
  readonly onWritten: () => Promise<void>;
}

function Tool({
  icon: Icon,
  label,
  shortcut,
  onClick,
}: {
  icon: IconType;
  label: string;
  shortcut: string;
  onClick: (() => void) | undefined;
}): ReactNode {
  return (
    <Tooltip label={`${label} (${shortcut})`}>
      {/* Not `disabled`, which would drop the focus at the end of the list. */}
      <ActionIcon
        variant="default"
        size={34}
        aria-label={label}
        aria-disabled={!onClick}
        data-disabled={!onClick || undefined}
        onClick={onClick}
      >
        <Icon size={18} />
      </ActionIcon>
    </Tooltip>
  );
}

export function UpgradeFlyout({
  ruleId,
  listed,
  steps,
  onClose,
  onWritten,
}: UpgradeFlyoutProps): ReactNode {
  const query = useQuery(updateOf(ruleId));
  const update = query.data?.rules[0];
  const known = query.data ? update : listed;
  const hasDraft = useHasDraft(ruleId);
  const [isHelping, setHelping] = useState(false);
  const help = (): void => setHelping(true);
  useShortcuts({ j: steps?.next, k: steps?.previous, '?': help });

  return (
    <Flyout
      width={1500}
      title={known?.current_rule.name ?? 'Rule update'}
      onClose={onClose}
      about={
        known && (
          <>
            <Text size="sm" c="dimmed">
              Version {versionsOf(known)}
            </Text>
            {known.origin && (
              <Badge hint="It stays a custom rule, with its own name.">
                Copy of {known.origin_name}
              </Badge>
            )}
            {isModified(known) && <Modified />}
            <ConflictBadge {...known} />
            {hasDraft && <Badge tone="info">Draft</Badge>}
          </>
        )
      }
      tools={
        <Group gap="xs" wrap="nowrap">
          {steps && (
            <>
              <Text size="sm" c="dimmed" className="nowrap">
                {steps.place}
              </Text>
              <ActionIcon.Group>
                <Tool
                  icon={IconChevronUp}
                  label="Previous rule"
                  shortcut="k"
                  onClick={steps.previous}
                />
                <Tool icon={IconChevronDown} label="Next rule" shortcut="j" onClick={steps.next} />
              </ActionIcon.Group>
            </>
          )}
          <Tool icon={IconKeyboard} label="Keyboard shortcuts" shortcut="?" onClick={help} />
        </Group>
      }
    >
      {query.data && <StaleNotice key={ruleId} ruleId={ruleId} update={update} />}
      {update ? (
        <Review
          key={JSON.stringify(stampOf(update))}
          update={update}
          onClose={onClose}
          onWritten={onWritten}
        />
      ) : (
        <>
          <FlyoutBody>
            {query.data ? (
              <Empty icon={IconCircleCheck} title="This rule has no update">
                It is up to date, or no longer installed.
              </Empty>
            ) : (
              <Unloaded query={query} />
            )}
          </FlyoutBody>
          <FlyoutFooter>
            <Button variant="default" onClick={onClose}>
              Close
            </Button>
          </FlyoutFooter>
        </>
      )}
      {isHelping && <ShortcutList onClose={() => setHelping(false)} />}
    </Flyout>
  );
}
