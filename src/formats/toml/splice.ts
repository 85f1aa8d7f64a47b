// Edits a TOML text so that it holds another document. Only what differs moves, and no comment goes.
import { isObject, jsonEqual, own, unique, type JsonObject } from '../../rule/json.ts';
import { alignItems } from '../documents/align.ts';
import type { Parsed } from '../documents/dialect.ts';
import { applyEdits, type Edit } from '../documents/edits.ts';
import { Layout, type Pair, type Span } from './layout.ts';
import {
  isQueryKey,
  isSection,
  isTableList,
  keyText,
  sectionText,
  valueText,
  type Path,
} from './print.ts';
import { valueEdits } from './splice-value.ts';

/** Where `donor` has a new value too, its spelling is used. The caller checks the result. */
export function spliceToml(old: Parsed, next: JsonObject, donor?: Parsed): string {
  if (jsonEqual(old.value, next)) return old.text;
  const splicer = new Splicer(withFinalLineFeed(old.text), donor);
  splicer.table([], old.value, next);
  return applyEdits(splicer.layout.text, splicer.edits);
}

export function withFinalLineFeed(text: string): string {
  return text.endsWith('\n') ? text : `${text}\n`;
}

class Splicer {
  readonly layout: Layout;
  readonly edits: Edit[] = [];
  readonly #donor: Parsed | undefined;
  #donorLayout: Layout | undefined;

  constructor(text: string, donor: Parsed | undefined) {
    this.layout = new Layout(text);
    this.#donor = donor;
  }

  /** Pairs come before tables, and old tables before new ones, since several may be added at one place. */
  table(path: Path, old: JsonObject, next: JsonObject): void {
    const keys = unique([...Object.keys(old), ...Object.keys(next)]).filter(
      (key) => !jsonEqual(own(old, key), own(next, key)),
    );
    const added: string[] = [];
    const nested: string[] = [];
    for (const key of keys) {
      const [was, is, at] = [own(old, key), own(next, key), [...path, key]];
      const pair = this.layout.pairAt(at);
      if (pair && is !== undefined) {
        this.edits.push(...valueEdits(this.layout, pair, was, is, this.#borrowed(at, is)));
      } else if (
        (isObject(was) && isObject(is) && this.#canHold(at, is)) ||
        (isTableList(was) && isTableList(is))
      ) {
        nested.push(key);
      } else {
        if (was !== undefined) this.#remove(at);
        if (is !== undefined) added.push(key);
      }
    }
    const isDotted = !this.#header(path);
    const asPair = (key: string): boolean =>
      isDotted ? this.#dotted(path).length > 0 : !isSection(next[key]);
    for (const key of added.filter(asPair).sort()) this.#addPair(path, key, next[key]);
    for (const key of nested) {
      const [was, is] = [old[key], next[key]];
      if (isTableList(was) && isTableList(is)) this.#tableList([...path, key], was, is);
      else this.table([...path, key], was as JsonObject, is as JsonObject);
    }
    for (const key of added.filter((name) => !asPair(name))) {
      const text = sectionText([...path, key], next[key]);
      const rule = key === 'transform' && path.length === 0 ? this.#header(['rule']) : undefined;
      if (rule) this.#insert(this.layout.aboveComments(rule.from), `${text}\n`);
      else this.#insert(this.#endOf(path), `\n${text}`);
    }
  }

  #header(path: Path): Layout['sections'][number] | undefined {
    return this.layout.sectionsUnder(path).find((section) => section.path.length === path.length);
  }

  /** The pairs that reach into a table from above, by a dotted key. */
  #dotted(path: Path): Pair[] {
    return this.layout.pairsUnder(path).filter(({ section }) => section.path.length < path.length);
  }

  /** A table with no header exists only through what is in it. */
  #canHold(path: Path, next: JsonObject): boolean {
    if (this.#header(path)) return true;
    const members = Object.values(next);
    return members.length > 0 && (this.#dotted(path).length > 0 || members.every(isSection));
  }

  #endOf(path: Path): number {
    return this.layout.sectionsUnder(path).at(-1)?.to ?? this.layout.text.length;
  }

  #tableList(path: Path, old: readonly JsonObject[], next: readonly JsonObject[]): void {
    const sources = alignItems(old, next);
    for (const index of old.keys()) if (!sources.includes(index)) this.#remove([...path, index]);
    let previous: number | undefined;
    for (const [index, item] of next.entries()) {
      const source = sources[index];
      if (source !== undefined) {
        this.table([...path, source], old[source] ?? {}, item);
        previous = source;
      } else if (previous === undefined) {
        const start = this.layout.aboveComments(this.#header([...path, 0])?.from ?? 0);
        this.#insert(start, `${sectionText(path, [item])}\n`);
      } else {
        this.#insert(this.#endOf([...path, previous]), `\n${sectionText(path, [item])}`);
      }
    }
  }

  #addPair(path: Path, key: string, value: unknown): void {
    const header = this.#header(path);
    const siblings = header?.pairs ?? this.#dotted(path);
    const section = header ?? siblings[0]?.section;
    const at = [...path, key];
    const line = `${keyText(...at.slice(section?.path.length))} = ${this.#borrowed(at, value) ?? valueText(value, key)}\n`;
    if (isQueryKey(key) && path.length <= 1) return this.#insert(section?.to ?? 0, `\n${line}`);
    // In a sorted table it takes its place, and otherwise one among the plain pairs.
    const before = siblings.findLast((pair) => {
      const name = String(pair.path[path.length]);
      return name < key && !isQueryKey(name);
    });
    this.#insert(before?.to ?? siblings[0]?.section.headerEnd ?? section?.headerEnd ?? 0, line);
  }

  #borrowed(path: Path, value: unknown): string | undefined {
    const donor = this.#donor;
    const there = path.reduce<unknown>(
      (part, key) => (isObject(part) ? own(part, String(key)) : undefined),
      donor?.value,
    );
    if (!donor || !jsonEqual(there, value)) return undefined;
    const range = (this.#donorLayout ??= new Layout(withFinalLineFeed(donor.text))).pairAt(path)
      ?.node.value.range;
    return range && donor.text.slice(...range);
  }

  #remove(path: Path): void {
    for (const pair of this.#dotted(path)) this.#cut(pair);
    for (const section of this.layout.sectionsUnder(path)) {
      const gap = /^\n*/.exec(this.layout.text.slice(section.to, section.to + 9))?.[0].length ?? 0;
      const hasGapAbove = this.layout.text.endsWith('\n\n', section.from);
      this.#cut({ from: section.from, to: section.to + (hasGapAbove ? gap : 0) });
    }
  }

  #cut({ from, to }: Span): void {
    const comments = this.layout.commentsIn({ from, to }).map(({ text }) => `${text}\n`);
    this.edits.push({ from, to, insert: comments.join('') });
  }

  #insert(at: number, insert: string): void {
    this.edits.push({ from: at, to: at, insert });
  }
}
