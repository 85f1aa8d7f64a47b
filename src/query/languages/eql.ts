import { parser } from '../grammars/eql.grammar';
import {
  childOf,
  descendantsOf,
  indexAt,
  keyOfSpan,
  type Parse,
  type Syntax,
  type SyntaxFault,
} from '../syntax.ts';
import { keyOfToken, readComparisons } from './comparisons.ts';
import {
  conditionPart,
  partOf,
  type Part,
  type Profile,
  type Queries,
  type Query,
  type Step,
} from './profile.ts';

const DIALECT = {
  lookups: new Set([':', 'like', 'like~', 'regex', 'regex~']),
  aliases: { 'like~': ':' },
};

export const eql: Profile = {
  name: 'EQL',
  parser: parser.configure({ strict: true }),
  keyOf: keyOfToken,
  stepsOf: (parse) => parse.top.children.map((node) => stepOf(parse, node)),
  faultIn,
  objectTo,
};

function stepOf(parse: Parse, syntax: Syntax): Step {
  const { name, from, to } = syntax;
  const step = { from, to, syntax };
  if (name === 'Event') return { ...step, kind: 'event query', parts: eventParts(parse, syntax) };
  const [first = syntax] = syntax.children;
  const keyword = keyOfSpan(parse, first);
  if (name === 'Pipe')
    return { ...step, kind: `${keyword} pipe`, parts: [partOf('pipe', syntax, syntax)] };

  const by = childOf(syntax, 'By');
  if (name === 'Header') {
    const parts = [
      partOf('join keys', by, first),
      partOf('maxspan', childOf(syntax, 'Span'), syntax),
    ];
    return { ...step, kind: keyword, parts };
  }
  const event = childOf(syntax, 'Event') ?? syntax;
  const bracket = parse.tokens[indexAt(parse.tokens, event.to)] ?? event;
  const parts = [
    ...eventParts(parse, event),
    partOf('join keys', by, bracket),
    partOf('runs', childOf(syntax, 'Runs'), syntax),
  ];
  const kind = name === 'Until' ? 'until' : 'stage';
  return { ...step, kind: childOf(syntax, 'Missing') ? `missing-event ${kind}` : kind, parts };
}

function eventParts(parse: Parse, event: Syntax): Part[] {
  return [
    { ...partOf('event category', event.children[0], event), isDefining: true },
    conditionPart(readComparisons(parse, event.children.at(-1) ?? event, DIALECT)),
  ];
}

/** The distinct `by` clauses, and how many keys each stage has. */
function joinKeysOf(query: Query): { keys: string; counts: Set<number> } {
  const keys = descendantsOf(query.top, 'By').map((by) => keyOfSpan(query, by));
  const stages = query.steps.filter(({ kind }) => /stage|until/.test(kind));
  const counts = stages.map(({ syntax }) => childOf(syntax, 'By')?.children.length ?? 0);
  return { keys: [...new Set(keys)].join('\n'), counts: new Set(counts) };
}

function eventsIn({ steps }: Query): number {
  const stages = steps.filter(({ kind }) => kind.endsWith('stage'));
  return stages.length + stages.filter(({ syntax }) => childOf(syntax, 'Runs')).length;
}

function faultIn(query: Query): SyntaxFault | undefined {
  const [header] = query.steps;
  const [missing] = descendantsOf(query.top, 'Missing');
  const [foreign] = ['Until', 'Runs', 'Missing'].flatMap((name) => descendantsOf(query.top, name));
  if (header?.kind === 'sample' && foreign)
    return { at: foreign.from, reason: 'A sample has no `until`, `runs` or missing events' };
  if (missing && !childOf(header?.syntax, 'Span'))
    return { at: missing.from, reason: 'A sequence with a missing event needs a `maxspan`' };
  if (joinKeysOf(query).counts.size > 1)
    return {
      at: header?.from ?? 0,
      reason: 'The stages have different numbers of join keys (`by`)',
    };
  return undefined;
}

/** A sequence's stages depend on each other: its join keys pair up by position. */
function objectTo(merged: Query, { base, current, target }: Queries): string | undefined {
  const [before, mine, theirs] = [joinKeysOf(base), joinKeysOf(current), joinKeysOf(target)];
  if (new Set([before.keys, mine.keys, theirs.keys]).size === 3) {
    return 'You and the vendor both changed the join keys (`by`), which only make sense together.';
  }
  const keysOf = (query: Query): string[] =>
    query.steps.flatMap(({ kind, syntax }) => {
      const by = /stage|until/.test(kind) && childOf(syntax, 'By');
      return by ? keyOfSpan(query, by) : [];
    });
  const joined = keysOf(merged);
  if (![current, target].map(keysOf).some((keys) => joined.every((key) => keys.includes(key)))) {
    return 'One side changed the join keys (`by`), and a new stage of the other still has the old ones.';
  }
  if (eventsIn(merged) < Math.min(2, eventsIn(current), eventsIn(target))) {
    return 'The merged sequence would be left with fewer than two events.';
  }
  return undefined;
}
