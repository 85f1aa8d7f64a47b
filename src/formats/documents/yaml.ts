// Reads a YAML rule, and edits the top-level values that differ.
import {
  Document,
  isMap,
  isScalar,
  isSeq,
  parseDocument,
  visit,
  type Pair,
  type ToStringOptions,
} from 'yaml';
import { InputError } from '../../input-error.ts';
import { isList, jsonEqual, own, type JsonObject } from '../../rule/json.ts';
import { parseJson } from '../json-value.ts';
import { alignItems } from './align.ts';
import type { Dialect, Parsed } from './dialect.ts';
import { FLAT } from './dialects.ts';
import { applyEdits, type Edit } from './edits.ts';
import {
  dropCommentsOutside,
  lastLeafEnd,
  lostComments,
  mergeComments,
  outdents,
  startsLine,
} from './yaml-comments.ts';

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
