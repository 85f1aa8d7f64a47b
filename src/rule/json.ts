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
  if (isList(a)) {
    return isList(b) && a.length === b.length && a.every((item, i) => jsonEqual(item, b[i]));
  }
  if (!isObject(a) || !isObject(b)) return false;
  for (const key in a) {
    if (!jsonEqual(a[key], own(b, key))) return false;
  }
  for (const key in b) {
    if (b[key] !== undefined && !Object.hasOwn(a, key)) return false;
  }
  return true;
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
  const left = new Set(listOf(a));
  const right = new Set(listOf(b));
  return left.size === right.size && [...left].every((item) => right.has(item));
}

export function unique<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

/** The object without its undefined keys. */
export function compact(object: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));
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
  if (isList(value)) return value.some((item) => hasNulls(item, depth));
  if (!isObject(value)) return false;
  for (const key in value) {
    if (value[key] === null || hasNulls(value[key], depth - 1)) return true;
  }
  return false;
}
