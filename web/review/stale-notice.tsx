// Says so when a rule has changed under its review, and shows the draft that was dropped for it.
import { useEffect, useRef, type ReactNode } from 'react';
import type { Update } from '../api/types.ts';
import { Json } from '../fields/facts.tsx';
import { useStored } from '../kit/stored.ts';
import { Callout } from '../kit/tone.tsx';
import { staleness, stampOf, useDrafts, useSetbacks } from './drafts.ts';
import { pauseShortcuts } from './shortcuts.tsx';

interface StaleNoticeProps {
  readonly ruleId: string;
  /** Undefined if the rule has none. */
  readonly update: Update | undefined;
}

export function StaleNotice({ ruleId, update }: StaleNoticeProps): ReactNode {
  const [drafts, setbacks] = [useDrafts(), useSetbacks()];
  const setback = useStored(() => setbacks.get(ruleId));
  const seen = useRef(update);
  useEffect(() => {
    const draft = drafts.get(ruleId);
    const old = draft ?? (seen.current && stampOf(seen.current));
    const cause = update
      ? old && staleness(old, stampOf(update))
      : draft && 'It has been updated or deleted since.';
    const name = (update ?? seen.current)?.current_rule.name ?? ruleId;
    seen.current = update;
    if (!cause) return;
    // The editor has gone, and the user may be in the middle of a word.
    pauseShortcuts();
    setbacks.set(ruleId, { name, cause, fields: draft?.fields ?? setback?.fields });
    drafts.set(ruleId, undefined);
  });

  if (!setback) return null;
  const { name, cause, fields } = setback;
  const values = Object.entries(fields ?? {}).map(
    ([key, field]) => [key, field.status === 'saved' ? field.value : field.form] as const,
  );
  return (
    <div className="flyout-notice" role="alert">
      <Callout
        tone="warn"
        title={`"${name}" has changed`}
        onDismiss={() => setbacks.set(ruleId, undefined)}
      >
        {cause} {fields && 'Your draft was dropped.'}{' '}
        {update && 'Nothing was written: review it again.'}
        {fields && (
          <details>
            <summary>What the draft held</summary>
            <Json value={Object.fromEntries(values)} />
          </details>
        )}
      </Callout>
    </div>
  );
}
