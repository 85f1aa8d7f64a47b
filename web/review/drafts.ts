// Decisions that have not gone to the server yet.
import { useEffect } from 'react';
import { isObject, objectOf } from '../../src/rule/json.ts';
import type { Update } from '../api/types.ts';
import { useSession } from '../app/session.ts';
import type { Typing } from '../editors/editors.ts';
import { storeOf, useStored, type Store } from '../kit/stored.ts';
import { toast } from '../kit/toasts.tsx';

export type FieldDraft =
  | { readonly status: 'saved'; readonly value?: unknown }
  | (Typing & {
      readonly status: 'editing' | 'required';
      /** The value that the editor opened on. */
      readonly opened?: unknown;
      /** Its last valid value. */
      readonly value?: unknown;
    });

/** The state of the rule that decisions are made on. */
export interface Stamp {
  readonly id: string;
  readonly revision: number;
  /** The target's. */
  readonly version: number;
}

export interface Draft extends Stamp {
  /** Only those that the user has touched. */
  readonly fields: Readonly<Record<string, FieldDraft>>;
}

export function stampOf({ id, revision, target_rule }: Update): Stamp {
  return { id, revision, version: target_rule.version };
}

function areFields(fields: unknown): boolean {
  const hasStatus = (field: unknown): boolean =>
    ['saved', 'editing', 'required'].includes(String(objectOf(field).status));
  return isObject(fields) && Object.values(fields).every(hasStatus);
}

function isDraft(value: unknown): boolean {
  const { revision, version, fields } = objectOf(value);
  return typeof revision === 'number' && typeof version === 'number' && areFields(fields);
}

/** By `rule_id`. */
export function useDrafts(): Store<Draft> {
  return storeOf('review', useSession().username, isDraft);
}

export function useDraft(ruleId: string): Draft | undefined {
  const drafts = useDrafts();
  return useStored(() => drafts.get(ruleId));
}

export function useHasDraft(ruleId: string): boolean {
  const drafts = useDrafts();
  return useStored(() => drafts.get(ruleId) !== undefined);
}

/** Why decisions made on `old` no longer hold. Undefined if they do. */
export function staleness(old: Stamp, now: Stamp): string | undefined {
  if (now.version > old.version) return `The vendor has a newer version of it, ${now.version}.`;
  return now.id !== old.id || now.revision > old.revision ? 'It was edited elsewhere.' : undefined;
}

/** A rule has changed under its review. Its flyout says so until that is dismissed. */
export interface Setback {
  readonly name: string;
  readonly cause: string;
  /** Those of the draft that was dropped. */
  readonly fields?: Draft['fields'] | undefined;
}

export function useSetbacks(): Store<Setback> {
  const isSetback = (value: unknown): boolean => {
    const { name, cause, fields = {} } = objectOf(value);
    return typeof name === 'string' && typeof cause === 'string' && areFields(fields);
  };
  return storeOf('setback', useSession().username, isSetback);
}

/** Drops the drafts that these updates have outdated, and says so. */
export function useFreshDrafts(updates: readonly Update[]): void {
  const [drafts, setbacks] = [useDrafts(), useSetbacks()];
  useEffect(() => {
    for (const update of updates) {
      const draft = drafts.get(update.rule_id);
      const cause = draft && staleness(draft, stampOf(update));
      if (!cause) continue;
      drafts.set(update.rule_id, undefined);
      const { name } = update.current_rule;
      setbacks.set(update.rule_id, { name, cause, fields: draft.fields });
      toast({
        tone: 'warn',
        title: `Your draft of "${name}" was dropped`,
        message: `${cause} Its review shows what the draft held.`,
      });
    }
  });
}
