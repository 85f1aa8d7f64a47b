// Reads a YAML rule, and edits the top-level values that differ.
import {
  Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  Parser,
  visit,
  type Pair,
  type ToStringOptions,
} from 'yaml';
import { InputError } from '../../input-error.ts';
import { isList, jsonEqual, own, unique, type JsonObject } from '../../rule/json.ts';
import { parseJson } from '../json-value.ts';
import { alignItems } from './align.ts';
import type { Dialect, Parsed, Sides } from './dialect.ts';
import { FLAT } from './dialects.ts';
import { applyEdits, type Edit } from './edits.ts';

export const YAML: Dialect = {
  name: 'YAML',
  parse: parseYaml,
  ...FLAT,
  splice: spliceYaml,
  mergeComments,
};

function parseYaml(text: string, file: string): unknown {
  const document = parseDocument(text, { merge: true, logLevel: 'error' });
  const [error] = document.errors;
  if (
    error?.code === 'MULTIPLE_DOCS' ||
    (isSeq(document.contents) &&
      document.contents.items.some((item) => isMap(item) && item.has('risk_score')))
  ) {
    throw new InputError({
      code: 'invalid',
      file,
      reason: 'It holds several documents, or a list.',
      remedy: 'Give each rule a YAML file of its own.',
    });
  }
  let problem =
    error?.code === 'RESOURCE_EXHAUSTION'
      ? 'it is nested too deeply'
      : error?.message.replace(/ at line \d+[^]*|\n[^]*/, '');
  if (problem === undefined) {
    try {
      // As JSON, which has the limits that every rule is held to.
      const parsed = parseJson(Buffer.from(JSON.stringify(document.toJS() ?? null)));
      if (parsed.problem === undefined) return parsed.value;
      problem = parsed.problem.replace(/\.$/, '');
    } catch (cause) {
      const message = cause instanceof Error ? cause.message.replace(/\n[^]*/, '') : String(cause);
      problem = /alias count|circular/.test(message)
        ? 'its aliases repeat too much, or without end'
        : message;
    }
  }
  const line = error?.linePos?.[0].line;
  throw new InputError({
    code: 'invalid',
    file,
    line,
    reason: `It is not valid YAML: ${problem}.`,
    remedy: line === undefined ? 'Correct the file.' : 'Correct that line.',
  });
}

/** The library misprints some texts with blank lines or edges, unless they are quoted on one line. */
function printed(document: Document, options: ToStringOptions = {}): string {
  visit(document, {
    Scalar(_, node) {
      if (
        !node.range &&
        typeof node.value === 'string' &&
        /^\s|\n[ \t]+(?:\n|$)|\n\n$/.test(node.value)
      )
        node.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ ...options, lineWidth: 0, doubleQuotedAsJSON: true });
}

/** Where the top-level keys do not each start a line, or share values, the document is printed anew. */
function reprinted({ text, value: old }: Parsed, next: JsonObject): string {
  const document = parseDocument(text, { compat: 'yaml-1.1' });
  const changed = Object.keys({ ...old, ...next }).filter(
    (key) => !jsonEqual(own(old, key), own(next, key)),
  );
  // An alias must keep the value that it has, even if its anchor gets another.
  visit(document, {
    Alias: (_, alias) => document.createNode(alias.resolve(document)?.toJS(document)),
  });
  for (const key of changed) {
    if (own(next, key) === undefined) document.delete(key);
    else document.set(key, document.createNode(next[key]));
  }
  const result = printed(document);
  return result + lostComments(text, result);
}

function spliceYaml({ text: given, value: old }: Parsed, next: JsonObject): string {
  const text = given.endsWith('\n') ? given : `${given}\n`;
  const document = parseDocument(text);
  const { contents } = document;
  let hasAlias = false;
  visit(document, { Alias: () => void (hasAlias = true) });
  const isPlain =
    isMap(contents) &&
    !contents.flow &&
    contents.items.every(({ key }) => startsLine(text, key.range[0]));
  if (!isPlain || hasAlias) return reprinted({ text, value: old }, next);
  const edits: Edit[] = [];
  let end = 0;
  for (const pair of contents.items) {
    const key = isScalar(pair.key) ? String(pair.key.value) : '';
    const from = pair.key.range[0];
    const last = Math.max(from, lastLeafEnd(pair));
    end = text.indexOf('\n', last - 1) + 1;
    if (jsonEqual(own(old, key), own(next, key))) continue;
    const indentSeq = !/^- /m.test(isSeq(pair.value) ? text.slice(from, end) : text);
    dropCommentsOutside(pair, text.slice(from, end));
    const insert = pairText(key, own(old, key), own(next, key), pair, indentSeq);
    edits.push({ from, to: end, insert: lostComments(text.slice(from, end), insert) + insert });
  }
  for (const key of Object.keys(next).filter((name) => !Object.hasOwn(old, name))) {
    edits.push({
      from: end,
      to: end,
      insert: pairText(key, undefined, next[key], undefined, !/^- /m.test(text)),
    });
  }
  return applyEdits(text, [...edits, ...outdents(text, edits)]);
}

/** The library gives a value the indented comments below it too, which stay where they are. */
function dropCommentsOutside({ value }: Pair, source: string): void {
  if (!isNode(value)) return;
  visit(value, {
    Node(_, node) {
      const within = node.comment?.split('\n').filter((line) => source.includes(`#${line}`));
      node.comment = within?.join('\n') || undefined;
    },
  });
}

/** Indented comments and blank lines that come to stand under a block of text would become part of it. */
function outdents(text: string, edits: readonly Edit[]): Edit[] {
  const exposing = edits.filter(({ insert }) =>
    /^(?:#.*\n)*$| [|>][\d+-]*(?: #.*)?\n/.test(insert),
  );
  return unique(exposing.map(({ to }) => to)).map((from) => {
    const lines = /^(?:[ \t]*(?:#.*)?\n)*/.exec(text.slice(from))?.[0] ?? '';
    return { from, to: from + lines.length, insert: lines.replace(/^[ \t]+/gm, '') };
  });
}

/** A block's own range takes in the comments that lead to the next key. */
function lastLeafEnd({ key, value }: Pair): number {
  let end = 0;
  for (const root of [key, value].filter(isNode)) {
    visit(root, {
      Node(_, node) {
        const isBlock = (isMap(node) || isSeq(node)) && !node.flow;
        if (!isBlock) end = Math.max(end, node.range?.[1] ?? 0);
      },
    });
  }
  return end;
}

function startsLine(text: string, offset: number): boolean {
  return offset === 0 || text[offset - 1] === '\n';
}

interface Comment {
  readonly source: string;
  readonly offset: number;
}

function commentsIn(text: string): Comment[] {
  const comments: Comment[] = [];
  JSON.stringify(
    [...new Parser().parse(text)],
    (_, token: (Comment & { type?: string }) | null) => {
      if (token?.type === 'comment') comments.push(token);
      return token;
    },
  );
  return comments;
}

/** The comments of a text that none of the others has. */
function commentsBeyond(text: string, ...others: string[]): Comment[] {
  const known = new Set(others.flatMap(commentsIn).map(({ source }) => source.trim()));
  return commentsIn(text).filter(({ source }) => !known.has(source.trim()));
}

function lostComments(old: string, next: string): string {
  return commentsBeyond(old, next)
    .map(({ source }) => `${source}\n`)
    .join('');
}

/** Each goes above the top-level key that it stood above or within, or else to the top. */
function mergeComments(text: string, { base, target }: Sides<string>): string {
  const added = commentsBeyond(target, base, text);
  if (added.length === 0) return text;
  const [theirs = [], ours = []] = [target, text].map((each) => {
    const { contents } = parseDocument(each);
    return (isMap(contents) && !contents.flow ? contents.items : []).map((pair) => ({
      key: String(pair.key),
      from: pair.key.range[0],
      to: `${each}\n`.indexOf('\n', lastLeafEnd(pair) - 1),
    }));
  });
  const edits = added.map(({ source, offset }) => {
    const key = theirs.find(({ to }) => to > offset)?.key;
    const at = ours.find((pair) => pair.key === key && startsLine(text, pair.from))?.from ?? 0;
    return { from: at, to: at, insert: `${source}\n` };
  });
  return applyEdits(text, edits);
}

/** Written for YAML 1.1 too, where a bare `no` is no string. Items that stay keep their comments. */
function pairText(
  key: string,
  old: unknown,
  next: unknown,
  pair: Pair | undefined,
  indentSeq: boolean,
): string {
  if (next === undefined) return '';
  const document = new Document(
    { [key]: next },
    { compat: 'yaml-1.1', aliasDuplicateObjects: false },
  );
  const [was, is] = [pair?.value, document.get(key, true)];
  if (isSeq(was) && isSeq(is) && isList(old) && isList(next)) {
    is.flow = was.flow && next.length > 0 && old.length > 0;
    is.commentBefore = was.commentBefore;
    for (const [index, source = -1] of alignItems(old, next).entries()) {
      if (jsonEqual(old[source], next[index])) is.items[index] = was.items[source];
    }
  }
  if (isScalar(was) && isScalar(is)) is.comment = was.comment;
  return printed(document, { indentSeq, flowCollectionPadding: false });
}
