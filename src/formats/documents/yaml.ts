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
import { isList, jsonEqual, own, type JsonObject } from '../../rule/json.ts';
import { parseJson } from '../json-value.ts';
import { alignItems } from './align.ts';
import type { Parsed } from './dialect.ts';
import { applyEdits, type Edit } from './edits.ts';

export function parseYaml(text: string, file: string): unknown {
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
  let problem = error?.message.replace(/ at line \d+[^]*|\n[^]*/, '');
  if (problem === undefined) {
    try {
      // As JSON, which has the limits that every rule is held to.
      const parsed = parseJson(Buffer.from(JSON.stringify(document.toJS() ?? null)));
      if (parsed.problem === undefined) return parsed.value;
      problem = parsed.problem.replace(/\.$/, '');
    } catch (cause) {
      problem = cause instanceof Error ? cause.message.replace(/\n[^]*/, '') : String(cause);
    }
  }
  const line = error?.linePos?.[0].line;
  throw new InputError({
    code: 'invalid',
    file,
    line,
    reason: `It is not valid YAML: ${problem}.`,
    remedy: 'Correct that line.',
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
  const lost = commentsIn(text);
  for (const key of changed) {
    if (own(next, key) === undefined) document.delete(key);
    else document.set(key, document.createNode(next[key]));
  }
  const result = printed(document);
  return (
    result +
    lost
      .filter((comment) => !result.includes(comment))
      .map((comment) => `${comment}\n`)
      .join('')
  );
}

export function spliceYaml({ text: given, value: old }: Parsed, next: JsonObject): string {
  const text = given.endsWith('\n') ? given : `${given}\n`;
  const document = parseDocument(text);
  const { contents } = document;
  let hasAlias = false;
  visit(document, { Alias: () => void (hasAlias = true) });
  const isPlain =
    isMap(contents) &&
    !contents.flow &&
    contents.items.every(({ key }) => /^\n?$/.test(text.charAt(key.range[0] - 1)));
  if (!isPlain || hasAlias) return reprinted({ text, value: old }, next);
  const edits: Edit[] = [];
  let end = 0;
  for (const pair of contents.items) {
    const key = isScalar(pair.key) ? String(pair.key.value) : '';
    const from = pair.key.range[0];
    const last = Math.max(from, ...leafEnds(pair));
    end = text.indexOf('\n', last - 1) + 1;
    if (jsonEqual(own(old, key), own(next, key))) continue;
    const indentSeq = !/^- /m.test(isSeq(pair.value) ? text.slice(from, end) : text);
    const insert = pairText(key, own(old, key), own(next, key), pair, indentSeq);
    const lost = commentsIn(text.slice(from, end)).filter((comment) => !insert.includes(comment));
    edits.push({ from, to: end, insert: lost.map((comment) => `${comment}\n`).join('') + insert });
  }
  for (const key of Object.keys(next).filter((name) => !Object.hasOwn(old, name))) {
    edits.push({
      from: end,
      to: end,
      insert: pairText(key, undefined, next[key], undefined, !/^- /m.test(text)),
    });
  }
  return applyEdits(text, edits);
}

/** A block's own range takes in the comments that lead to the next key. */
function leafEnds({ key, value }: Pair): number[] {
  const ends: number[] = [];
  for (const root of [key, value].filter(isNode)) {
    visit(root, {
      Node(_, node) {
        const isBlock = (isMap(node) || isSeq(node)) && !node.flow;
        if (!isBlock) ends.push(node.range?.[1] ?? 0);
      },
    });
  }
  return ends;
}

function commentsIn(text: string): string[] {
  const comments: string[] = [];
  JSON.stringify(
    [...new Parser().parse(text)],
    (_, token: { type?: string; source?: string } | null) => {
      if (token?.type === 'comment') comments.push(token.source ?? '');
      return token;
    },
  );
  return comments;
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
