// The expressions of EQL and ES|QL.
import { Doubt } from './doubt.js';
import { join, list, not, readFormula } from './formula.js';
import { is, split } from './tokens.js';

const TESTS = '== != < <= > >= : in in~ like like~ regex regex~ rlike is'.split(' ');
const SAME_TEST = { in: '==', '!=': '==' };
const KEYWORDS = [
  ...TESTS,
  ...'and or not null true false by as on with where metadata asc desc nulls first last'.split(' '),
];
const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Keywords and function names have no case. Field names do. */
function spellOne(item, next) {
  if (item.kind === 'group') return `${item.text}${spell(item.items)})`;
  if (item.kind !== 'word') return item.text;
  return is(item, ...KEYWORDS) || is(next, '(') ? item.text.toLowerCase() : item.text;
}

function spell(items) {
  return items.map((item, i) => spellOne(item, items[i + 1])).join(' ');
}

function readOperand(items) {
  const isOperand = (item) => item !== undefined && item.kind !== 'mark';
  const isGlued = (item, i) =>
    isOperand(item) && isOperand(items[i + 1]) && [item, items[i + 1]].some(isString);
  if (items.length === 0 || items.some(isGlued) || items.some((item) => is(item, ',', ...TESTS)))
    throw new Doubt(`a malformed operand: ${spell(items).slice(0, 40)}`);
  return spell(items);
}

function isString(item) {
  return item.kind === 'string';
}

function readValue(items) {
  const spelled = readOperand(items);
  if (items.length === 1 && isString(items[0])) {
    const isRaw = spelled.startsWith('"""');
    const text = isRaw ? spelled.slice(3, -3) : spelled.slice(1, -1);
    return { text, key: `"${isRaw ? text.replaceAll(/["\\]/g, '\\$&') : text}"` };
  }
  const [, count, unit] = /^(\d+)(ms|[smhd])$/.exec(spelled) ?? [];
  return { text: spelled, key: unit ? `${count * MILLISECONDS[unit]}ms` : spelled };
}

function readValues(items) {
  const isList = items.length === 1 && is(items[0], '(');
  return (isList ? split(items[0].items, ',') : [items]).map(readValue);
}

function readPredicate(items) {
  const at = items.findIndex((item) => is(item, ...TESTS));
  if (at < 0) {
    if (items.length === 1 && is(items[0], 'true')) return join('and', []);
    if (items.length === 2 && is(items[0], 'cidrmatch', 'cidr_match') && items[1].items) {
      const [field, ...ranges] = split(items[1].items, ',');
      return list(readOperand(field), 'cidr', ranges.map(readValue));
    }
    return list(readOperand(items), 'holds', [{ text: '', key: '' }]);
  }
  const test = items[at].text.toLowerCase();
  const [isNotBefore, isNotAfter] = [is(items[at - 1], 'not'), is(items[at + 1], 'not')];
  const field = readOperand(items.slice(0, isNotBefore ? at - 1 : at));
  const values = readValues(items.slice(isNotAfter ? at + 2 : at + 1));
  const node = list(field, SAME_TEST[test] ?? test, values);
  return isNotBefore || isNotAfter || test === '!=' ? not(node) : node;
}

export function readCondition(items) {
  return readFormula(items, readPredicate);
}

/**
 * What is no condition, token by token. A number or the values after `in` become a list, named by
 * the tokens before it, so that an edit can be found there too.
 */
export function readWords(items) {
  return items.flatMap((item, i) => {
    const name = () => spell(items.slice(Math.max(0, i - 2), i));
    if (is(item, '(') && is(items[i - 1], 'in')) return [list(name(), 'word', readValues([item]))];
    if (item.kind === 'group') return [item.text, ...readWords(item.items), ')'];
    if (/^\d/.test(item.text)) return [list(name(), 'word', [readValue([item])])];
    return [spellOne(item, items[i + 1])];
  });
}
