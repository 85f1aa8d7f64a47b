// Typing that survives a reload. It lives in memory, and in the tab's storage where that works.
import { useSyncExternalStore } from 'react';
import { SPACE } from '../api/client.ts';
import { createSignal } from './signal.ts';
import { toast } from './toasts.tsx';

let hasWarned = false;

function warn(): void {
  if (hasWarned) return;
  hasWarned = true;
  toast({
    tone: 'warn',
    title: 'Drafts cannot be stored',
    message:
      "The browser's storage is full or unusable. Your drafts last until you reload or close this tab.",
  });
}

export interface Store<T> {
  readonly get: (id: string) => T | undefined;
  /** Undefined removes it. */
  readonly set: (id: string, value: T | undefined) => void;
}

const changes = createSignal(0);
const memory = new Map<string, unknown>();

function load(key: string, isValid: (value: unknown) => boolean): unknown {
  try {
    const text = sessionStorage.getItem(key);
    const value: unknown = text === null ? undefined : JSON.parse(text);
    return value !== undefined && isValid(value) ? value : undefined;
  } catch {
    // This may be in the middle of rendering.
    setTimeout(warn);
    return undefined;
  }
}

function save(key: string, value: unknown): void {
  try {
    // If there is no room for the new value, an older one must not come back in its place.
    sessionStorage.removeItem(key);
    if (value !== undefined) sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    if (value !== undefined) warn();
  }
}

/** One user's values of one kind in this space. */
export function storeOf<T>(
  kind: string,
  user: string,
  isValid: (value: unknown) => boolean,
): Store<T> {
  const keyOf = (id: string): string => JSON.stringify(['rulegraft', kind, user, SPACE, id]);
  return {
    get(id) {
      const key = keyOf(id);
      if (!memory.has(key)) memory.set(key, load(key, isValid));
      return memory.get(key) as T | undefined;
    },
    set(id, value) {
      memory.set(keyOf(id), value);
      save(keyOf(id), value);
      changes.set(changes.get() + 1);
    },
  };
}

/** `read` picks something from a store. The component renders again only when that changes. */
export function useStored<T>(read: () => T): T {
  return useSyncExternalStore(changes.subscribe, read);
}
