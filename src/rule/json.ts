export type JsonObject = Record<string, unknown>;

export type Equal = (a: unknown, b: unknown) => boolean;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

/** The items of a list. Anything else has none. */
export function listOf(value: unknown): unknown[] {
  return isList(value) ? value : [];
}

/** The members of an object. Anything else has none. */
export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

/** Reads a key that input chose, which may be named like something inherited (`constructor`). */
export function own(object: JsonObject, key: string): unknown {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Deep equality: key order is ignored, list order counts, an undefined key is an absent key. */
export function jsonEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object') return false;
  if (isList(a)) {
    if (!isList(b) || a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!jsonEqual(a[i], b[i])) return false;
    return true;
  }
  if (!isObject(a) || !isObject(b)) return false;
  let unmatched = 0;
  for (const key in a) {
    const value = a[key];
    if (value === undefined) continue;
    if (!jsonEqual(value, own(b, key))) return false;
    unmatched++;
  }
  for (const key in b) if (b[key] !== undefined) unmatched--;
  return unmatched === 0;
}

/** A text that two values share exactly when they are deeply equal. */
export function canonical(value: unknown): string {
  if (isList(value)) return `[${value.map(canonical).join()}]`;
  if (!isObject(value)) return JSON.stringify(value) ?? '';
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return `{${keys
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`)
    .join()}}`;
}

/** Equality of lists of scalars, ignoring order and repeats. Absent is the empty set. */
export function sameSet(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  const left = new Set(listOf(a));
  const right = new Set(listOf(b));
  return left.size === right.size && [...left].every((item) => right.has(item));
}

export function unique<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

/** The object without its undefined keys. */
export function compact(object: JsonObject): JsonObject {
  const result: JsonObject = {};
  for (const key in object) setOwn(result, key, object[key]);
  return result;
}

/** Writes a key that input chose, which may be `__proto__`. Undefined is left out. */
export function setOwn(object: JsonObject, key: string, value: unknown): void {
  if (value === undefined) return;
  if (key !== '__proto__') object[key] = value;
  else
    Object.defineProperty(object, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
}

/**
 * The value without null members, down to `depth` levels of objects.
 * A value that has none is returned itself.
 */
export function withoutNulls(value: unknown, depth = Infinity): unknown {
  if (!hasNulls(value, depth)) return value;
  if (isList(value)) return value.map((item) => withoutNulls(item, depth));
  return Object.fromEntries(
    Object.entries(objectOf(value))
      .filter(([, member]) => member !== null)
      .map(([key, member]) => [key, withoutNulls(member, depth - 1)]),
  );
}

function hasNulls(value: unknown, depth: number): boolean {
  if (depth === 0 || typeof value !== 'object') return false;
  if (isList(value)) {
    for (const item of value) if (hasNulls(item, depth)) return true;
  } else if (isObject(value)) {
    for (const key in value) {
      const member = value[key];
      if (member === null || hasNulls(member, depth - 1)) return true;
    }
  }
  return false;
}
