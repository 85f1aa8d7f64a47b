// Random events, and what a query does with them. Any field may hold several values.
import { join, list } from '../../corpus/judge/formula.js';
import { readQuery } from '../../corpus/judge/read-query.js';
import { nodesOf } from './query-trees.js';

const EVENTS = 120;
const DENSITIES = [0.15, 0.3, 0.5];

/** An event draws each fact when it is first asked for, so it also answers for a wrong merge. */
export function eventsFrom(seed) {
  let state = seed + 1;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  return Array.from({ length: EVENTS }, (_, i) => {
    const facts = {};
    return {
      facts,
      has: (field, text) => (facts[`${field}=${text}`] ??= random() < DENSITIES[i % 3]),
      number: (field) => (facts[field] ??= Math.floor(random() * 80)),
    };
  });
}

function matches({ field, test }, { text }, event) {
  const spelled = test === ':' && text.startsWith('>') ? text : test + text;
  const [, bound] = /^>(\d+)s?$/.exec(spelled) ?? [];
  if (bound) return event.number(field) > Number(bound);
  if (test === ':' || test === '==') return event.has(field, text);
  throw new Error(`No generated query holds ${field} ${test} ${text}.`);
}

export function holds(node, event) {
  if (node.op === 'not') return !holds(node.items[0], event);
  const quantifier = (node.between ?? node.op) === 'and' ? 'every' : 'some';
  if (node.op === 'list') return node.values[quantifier]((value) => matches(node, value, event));
  return node.items[quantifier]((item) => holds(item, event));
}

// A query's gates are the conditions that judge an event apart from one another: each event of a
// sequence and its span, or all the filters before an aggregation and all those after it.

export function gatesOfTree({ language, conditions, limits }) {
  return [...(language === 'esql' ? [join('and', conditions)] : conditions), ...limits];
}

export function gatesOfText(language, text) {
  const { stages } = readQuery(language, text);
  const conditions = stages.map(({ condition }) => condition);
  if (stages[0].kind === 'sequence') {
    const spans = stages[0].words.filter((word) => word.op);
    return [...conditions.slice(1), ...spans.map(({ values }) => list('total', '>', values))];
  }
  const at = stages.findIndex(({ kind }) => kind === 'stats');
  const parts = at < 0 ? [conditions] : [conditions.slice(0, at), conditions.slice(at)];
  return parts.map((part) => join('and', part));
}

export function treatment(gates, event) {
  return gates.map((gate) => holds(gate, event)).join();
}

/**
 * A side's edits do not concern an event when each of them, where it stands, makes no difference:
 * - the event lacks a value that was added or removed;
 * - it lies on the same side of a bound before and after;
 * - a clause that was added or removed is true for it under `and`, false under `or`, and is so too
 *   in the form that the other side gave that clause.
 * That the base and the side agree on the event is not enough: an exclusion also concerns an event
 * that the base never matched, and that only the other side's new query does.
 */
export function unconcerned(side, other, events) {
  const others = other.conditions.flatMap(nodesOf);
  const tests = side.footprints.map(({ value, before, after, clause, op }) => {
    if (value) return (event) => holds(value, event);
    if (before) return (event) => holds(before, event) !== holds(after, event);
    const forms = [clause, ...others.filter(({ id }) => id !== undefined && id === clause.id)];
    return (event) => forms.some((form) => holds(form, event) !== (op === 'and'));
  });
  return events.filter((event) => !tests.some((concerns) => concerns(event)));
}
