// KQL and Lucene: one condition of `field: values`.
import { Doubt } from './doubt.js';
import { join, list, readFormula } from './formula.js';
import { is } from './tokens.js';

function readValue(items) {
  if (items.length === 1 && items[0].kind === 'string') {
    const text = items[0].text.slice(1, -1);
    return { text, key: text.replaceAll(/\\(["\\])/g, '$1') };
  }
  if (items.length === 0 || items.some((item) => item.kind !== 'word' || is(item, 'not')))
    throw new Doubt('a malformed value');
  const text = items.map((item) => item.text).join(' ');
  // Quotes matter only around a pattern.
  const isPattern = /[*?]|^[/[{<>].*/.test(text);
  return { text, key: isPattern ? `pattern ${text}` : text.replaceAll(/\\(.)/g, '$1') };
}

/** Within a field's brackets, the plain values that stand side by side are one list. */
function gather(op, items) {
  const plain = items.filter((item) => item.op === 'list' && item.values.length === 1);
  if (plain.length < 2) return join(op, items);
  const values = plain.flatMap((item) => item.values);
  const rest = items.filter((item) => !plain.includes(item));
  return join(op, [list(plain[0].field, plain[0].test, values, op), ...rest]);
}

function readClause(items, path) {
  const [name, test, ...rest] = items;
  if (!is(test, ':', '<', '<=', '>', '>=')) return list(path, ':', [readValue(items)]);
  const field = path + readValue([name]).text;
  if (rest.length === 1 && is(rest[0], '{'))
    return readFormula(rest[0].items, (inner) => readClause(inner, `${field}/`));
  const readOne = (tokens) => list(field, test.text, [readValue(tokens)]);
  return rest.length === 1 ? readFormula(rest, readOne, gather) : readOne(rest);
}

export function readKql(items) {
  return [{ kind: '', words: [], condition: readFormula(items, (leaf) => readClause(leaf, '')) }];
}

/** Lucene has no precedence, so it is boolean only with one kind of operator in each bracket. */
function requireBoolean(items) {
  const isConnective = (item) => is(item, 'and', 'or', 'not');
  if (items.some((item) => is(item, 'and')) && items.some((item) => is(item, 'or')))
    throw new Doubt('AND and OR in one Lucene bracket');
  for (const [i, item] of items.entries()) {
    if (item.kind === 'group') requireBoolean(item.items);
    if (item.kind !== 'word') continue;
    const isImplicit = isConnective(item)
      ? item.text !== item.text.toUpperCase()
      : items[i + 1]?.kind === 'word' && !isConnective(items[i + 1]);
    if (isImplicit || /^(?:[-+!]|&&|\|\|)/.test(item.text))
      throw new Doubt('a Lucene operator other than AND, OR and NOT');
  }
}

export function readLucene(items) {
  requireBoolean(items);
  return readKql(items);
}
