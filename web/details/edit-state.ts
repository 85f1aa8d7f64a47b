// What has been typed on Edit rule, and saving it.
import { FIELDS } from '../../src/rule/fields.ts';
import { isObject, jsonEqual, objectOf } from '../../src/rule/json.ts';
import { RULES } from '../api/client.ts';
import type { Rule } from '../api/types.ts';
import { writeOne } from '../api/writes.ts';
import { useSession } from '../app/session.ts';
import type { Setting } from '../editors/editor.ts';
import { fill, readTyping, type Reading, type Typing } from '../editors/editors.ts';
import { normalValue, valueIn } from '../fields/values.ts';
import { tell } from '../kit/outcome.tsx';
import { storeOf, useStored } from '../kit/stored.ts';
import { useDrafts } from '../review/drafts.ts';
import { replacementOf } from './changes.ts';

interface Edit {
  /** The rule as it was when the typing began. */
  readonly rule: Rule;
  readonly typed: Readonly<Record<string, Typing>>;
}

function isEdit(value: unknown): boolean {
  const { rule, typed } = objectOf(value);
  return (
    typeof objectOf(rule).revision === 'number' &&
    isObject(typed) &&
    Object.values(typed).every(isObject)
  );
}

export interface EditState {
  /** The rule that the typing is based on, which may no longer be the newest. */
  readonly rule: Rule;
  /** The fields that are invalid, or have a new value. */
  readonly changed: ReadonlyMap<string, Reading>;
  readonly typingOf: (name: string) => Typing;
  readonly settingOf: (name: string) => Setting;
  readonly type: (name: string, form: unknown) => void;
  /** Keeps the changed fields as they are typed, and takes all others from the newest revision. */
  readonly rebase: () => void;
  readonly discard: () => void;
  readonly save: () => Promise<void>;
}

export function useEditState(newest: Rule): EditState {
  const edits = storeOf<Edit>('edit', useSession().username, isEdit);
  const drafts = useDrafts();
  const { rule, typed } = useStored(() => edits.get(newest.id)) ?? { rule: newest, typed: {} };
  const typingOf = (name: string): Typing => typed[name] ?? fill(name, valueIn(rule, name));
  const settingOf = (name: string): Setting => ({
    type: rule.type,
    known: [valueIn(rule, name)],
    rule,
    mayChangeType: true,
  });
  const changed = new Map(
    Object.entries(typed)
      .map(([name, typing]) => [name, readTyping(name, typing, settingOf(name))] as const)
      .filter(
        ([name, { value, problems }]) =>
          problems.length > 0 || !jsonEqual(normalValue(rule, name, value), valueIn(rule, name)),
      ),
  );
  const discard = (): void => edits.set(rule.id, undefined);

  async function save(): Promise<void> {
    const body = replacementOf(
      rule,
      new Map([...changed].map(([name, { value }]) => [name, value])),
    );
    if (changed.size > 0) {
      const {
        rule: { revision, name: subject },
        outcome,
      } = await writeOne('PUT', RULES, { body, revision: rule.revision });
      tell('saved', outcome, subject);
      // A new exception or action changes nothing that a review's draft was made on.
      const draft = drafts.get(rule.rule_id);
      const isAside = [...changed.keys()].every((name) => !FIELDS.has(name));
      if (isAside && draft?.revision === rule.revision)
        drafts.set(rule.rule_id, { ...draft, revision });
    }
    discard();
  }

  return {
    rule,
    changed,
    typingOf,
    settingOf,
    discard,
    save,
    type: (name, form) =>
      edits.set(rule.id, { rule, typed: { ...typed, [name]: { ...typingOf(name), form } } }),
    rebase: () =>
      edits.set(rule.id, {
        rule: newest,
        typed: Object.fromEntries([...changed.keys()].map((name) => [name, typingOf(name)])),
      }),
  };
}
