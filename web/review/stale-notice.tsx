// Says so when the open rule has changed under its review, and drops the draft that was made on it.
import { useEffect, useState, type ReactNode } from 'react';
import type { Update } from '../api/types.ts';
import { Json } from '../fields/facts.tsx';
import { Callout } from '../kit/tone.tsx';
import { staleness, stampOf, useDraft, useDrafts, type Draft } from './drafts.ts';

interface Notice {
  readonly cause: string;
  readonly name: string;
  readonly dropped: Draft | undefined;
}

/** `update` is undefined if the rule has none. */
export function StaleNotice({
  ruleId,
  update,
}: {
  ruleId: string;
  update: Update | undefined;
}): ReactNode {
  const drafts = useDrafts();
  const draft = useDraft(ruleId);
  const [seen, setSeen] = useState(update);
  const [notice, setNotice] = useState<Notice>();
  const [isDismissed, setDismissed] = useState(false);

  const old = draft ?? (seen && stampOf(seen));
  const gone = draft && 'It was updated or deleted elsewhere.';
  const cause = update ? old && staleness(old, stampOf(update)) : gone;
  if (cause && (seen !== update || notice?.dropped !== draft)) {
    setNotice({ cause, name: (update ?? seen)?.current_rule.name ?? ruleId, dropped: draft });
    setSeen(update);
    setDismissed(false);
  }
  useEffect(() => {
    if (draft && notice?.dropped === draft) drafts.set(ruleId, undefined);
  });

  if (!notice || isDismissed) return null;
  const values = Object.entries(notice.dropped?.fields ?? {}).map(
    ([name, field]) => [name, field.status === 'saved' ? field.value : field.form] as const,
  );
  return (
    <div className="flyout-notice" role="alert">
      <Callout
        tone="warn"
        title={`"${notice.name}" has changed`}
        onDismiss={() => setDismissed(true)}
      >
        {notice.cause} Nothing was written{notice.dropped && ', and your draft was dropped'}.{' '}
        {update && 'Review it again.'}
        {notice.dropped && (
          <details>
            <summary>What the draft held</summary>
            <Json value={Object.fromEntries(values)} />
          </details>
        )}
      </Callout>
    </div>
  );
}
