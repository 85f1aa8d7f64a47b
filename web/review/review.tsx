// The review of one state of one rule: its tabs, its draft, and the update itself.
import { useMutation } from '@tanstack/react-query';
import { useRef, useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { jsonEqual } from '../../src/rule/json.ts';
import type { Update } from '../api/types.ts';
import { useSession } from '../app/session.ts';
import { focusEditor } from '../editors/field-editor.tsx';
import { FIRST_TAB, RuleTabs } from '../fields/rule-tabs.tsx';
import { tell } from '../kit/outcome.tsx';
import { toast } from '../kit/toasts.tsx';
import { Callout } from '../kit/tone.tsx';
import { staleness, stampOf, useDraft, useDrafts, useSetbacks, type FieldDraft } from './drafts.ts';
import { focusedField, focusField, stepField } from './field-focus.ts';
import type { Look } from './field.tsx';
import { Footer } from './footer.tsx';
import { JsonTab } from './json-tab.tsx';
import { changesType, fieldsOf, isAccepted, type ReviewField } from './model.ts';
import { sendUpdate } from './send.ts';
import { useShortcuts } from './shortcuts.tsx';
import { sectionOf, UpdatesTab } from './updates-tab.tsx';

interface ReviewProps {
  readonly update: Update;
  readonly onClose: () => void;
  /** The rule has been written, and what is shown is about to be refreshed. */
  readonly onWritten: () => Promise<void>;
}

/** For this long after an update, the key must not update the next rule, which nobody has read yet. */
const GLANCE_MS = 1500;
let updatedAt = -Infinity;

export function Review({ update, onClose, onWritten }: ReviewProps): ReactNode {
  const { mayEdit } = useSession();
  const drafts = useDrafts();
  const stored = useDraft(update.rule_id);
  const draft = mayEdit && stored && !staleness(stored, stampOf(update)) ? stored : undefined;
  const fields = fieldsOf(update, draft);
  const blocking = fields.filter((field) => !isAccepted(field));
  const risky = fields.filter(({ mayDropTuning }) => mayDropTuning).map(({ name }) => name);
  const [looks, setLooks] = useState<ReadonlyMap<string, Look>>(new Map());
  const [tab, setTab] = useState(FIRST_TAB);
  const updateButton = useRef<HTMLButtonElement>(null);
  const ruleName = update.current_rule.name;
  const setbacks = useSetbacks();
  const write = useMutation({
    async mutationFn() {
      // What the user has decided on, or was warned of, needs no second warning.
      tell('updated', { ...(await sendUpdate(update, fields)), overwritten: [] }, ruleName);
      for (const store of [drafts, setbacks]) store.set(update.rule_id, undefined);
      updatedAt = performance.now();
      await onWritten();
    },
    onError({ message }) {
      const hasMovedOn = updateButton.current === null;
      if (hasMovedOn) toast({ tone: 'bad', title: `"${ruleName}" was not updated`, message });
    },
  });

  function look(key: string, more: Look): void {
    setLooks((old) => new Map(old).set(key, { ...old.get(key), ...more }));
  }

  function reveal(name: string): void {
    flushSync(() => {
      setTab(FIRST_TAB);
      for (const key of [sectionOf(name), name]) look(key, { isOpen: true });
    });
    focusField(name);
  }

  function change(field: ReviewField, state: FieldDraft): void {
    // What is on its way to the server is what the user must see.
    if (write.isPending) return;
    // One pick settles all unknown keys.
    const side = jsonEqual(state.value, field.diff.current_version)
      ? 'current_version'
      : 'target_version';
    const alike = field.kind === 'unknown' ? fields.filter(({ kind }) => kind === 'unknown') : [];
    const changes = {
      ...Object.fromEntries(alike.map(({ name, diff }) => [name, { ...state, value: diff[side] }])),
      [field.name]: state,
    };
    const store = (): void =>
      drafts.set(update.rule_id, { ...stampOf(update), fields: { ...draft?.fields, ...changes } });
    if (state.status !== 'saved') return store();
    flushSync(() => {
      store();
      look(field.name, { isOpen: false });
    });
    const open = blocking.filter(({ name }) => !Object.hasOwn(changes, name));
    const next = open.find((other) => fields.indexOf(other) > fields.indexOf(field)) ?? open[0];
    if (next) reveal(next.name);
    else focusField(field.name);
  }

  function editFocused(): void {
    const element = focusedField();
    if (!element?.dataset.field) return;
    reveal(element.dataset.field);
    element.querySelector<HTMLElement>('[data-edit]')?.click();
    focusEditor(element);
  }

  /** One key press must not cost tuning, so then it only leads to the button and its warning. */
  function updateByKey(): void {
    if (blocking[0]) reveal(blocking[0].name);
    else if (risky.length > 0 || changesType(update) || performance.now() < updatedAt + GLANCE_MS)
      updateButton.current?.focus();
    else if (!write.isPending) write.mutate();
  }

  useShortcuts({
    n: () => stepField(1),
    p: () => stepField(-1),
    ...(mayEdit && { e: editFocused, u: updateByKey }),
  });

  function discard(): void {
    drafts.set(update.rule_id, undefined);
    setLooks(new Map());
  }

  return (
    <>
      <RuleTabs
        rule={update.target_rule}
        tab={tab}
        onTab={setTab}
        more={{
          Updates: (
            <UpdatesTab
              update={update}
              fields={fields}
              looks={looks}
              onLook={look}
              onChange={change}
            />
          ),
          JSON: <JsonTab update={update} />,
        }}
      />
      {write.error && (
        <div className="flyout-notice">
          <Callout tone="bad" title="The rule was not updated" onDismiss={write.reset}>
            {write.error.message} Your decisions are kept.
          </Callout>
        </div>
      )}
      <Footer
        blocking={blocking.map(({ name }) => name)}
        risky={risky}
        isBusy={write.isPending}
        updateButton={updateButton}
        onReveal={reveal}
        onClose={onClose}
        onDiscard={draft && !write.isPending ? discard : undefined}
        onUpdate={() => write.mutate()}
      />
    </>
  );
}
