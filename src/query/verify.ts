// Checks a merged query before it is offered. It knows nothing of how the merge was made: it reads
// the four texts into single facts, and asks whether the result has both sides' changes and no other.
import { groupBy } from '../group-by.ts';
import { quote } from '../wording.ts';
import type { Budget } from './clash.ts';
import {
  jointOf,
  literalsOf,
  logicOf,
  valueOf,
  type Literal,
  type Logic,
} from './conditions/logic.ts';
import { CONDITION, type Profile, type Queries, type Query } from './languages/profile.ts';
import { keyOfSpan } from './syntax.ts';

/** One comparison, or one part of a step that is no condition. */
interface Fact {
  readonly id: string;
  readonly text: string;
  readonly step: number;
  readonly part: string;
  readonly literal?: Literal;
}

type Facts = ReadonlyMap<string, readonly Fact[]>;
type Four<T> = Readonly<Record<keyof Queries | 'merged', T>>;
type IdOf = (literal: Literal) => string;

interface Read {
  readonly query: Query;
  readonly logics: ReadonlyMap<object, Logic>;
}

/** Undefined when the merge holds. */
export function objectionTo(
  merged: Query,
  queries: Queries,
  profile: Profile,
  budget: Budget,
): string | undefined {
  const reads = mapFour({ ...queries, merged }, read);
  const idOf = identities(reads);
  const facts = mapFour(reads, (each) => groupBy(factsOf(each, idOf), ({ id }) => id));
  const count = (side: keyof typeof facts, id: string): number => facts[side].get(id)?.length ?? 0;

  const touched = new Set<string>();
  const sides = Object.values(facts);
  const label = (id: string): string => labelOf(sides.find((each) => each.has(id))?.get(id)?.[0]);
  for (const id of new Set(sides.flatMap((each) => [...each.keys()]))) {
    const [byUser, byVendor, byMerge] = [
      count('current', id) - count('base', id),
      count('target', id) - count('base', id),
      count('merged', id) - count('base', id),
    ];
    // Where both added it or both removed it, they may have meant one change.
    const sum = byUser + byVendor;
    const once =
      byUser * byVendor > 0 ? Math.sign(sum) * Math.max(Math.abs(byUser), Math.abs(byVendor)) : sum;
    if (byMerge > Math.max(sum, once)) return `it would have ${label(id)} once too often`;
    if (byMerge < Math.min(sum, once)) return `it would lack ${label(id)}`;
    if (byUser !== 0) touched.add(id);
  }

  const shapes = mapFour(reads, (each) => shapeOf(each, idOf, touched));
  const isRegrouped = shapes.base !== shapes.current;
  if (!isRegrouped && shapes.merged !== shapes.target)
    return "it would not group the vendor's conditions as the vendor does";
  const stray = strayFact(facts, isRegrouped ? undefined : touched, profile, reads, budget);
  return stray && `it would join ${labelOf(stray)} to other conditions than you or the vendor did`;
}

function labelOf(fact: Fact | undefined): string {
  return quote(fact?.text) + (fact?.literal?.expr.scope ? ` in ${quote(fact.literal.field)}` : '');
}

function mapFour<T, U>(four: Four<T>, map: (each: T) => U): Four<U> {
  return {
    base: map(four.base),
    current: map(four.current),
    target: map(four.target),
    merged: map(four.merged),
  };
}

function read(query: Query): Read {
  const parts = query.steps.flatMap((step) => step.parts);
  return {
    query,
    logics: new Map(
      parts.flatMap((part) => (part.expr ? [[part, logicOf(part.expr)] as const] : [])),
    ),
  };
}

/** A field or a quoting that the vendor changed, while the value stayed, counts as the same. */
function identities({ base, target }: Four<Read>): IdOf {
  const [before = [], after = []] = [base, target].map(({ logics }) =>
    [...logics.values()].flatMap(literalsOf),
  );
  const [old, now] = [groupBy(before, ({ key }) => key), groupBy(after, ({ key }) => key)];
  const grew = ({ key }: Literal): number =>
    (now.get(key)?.length ?? 0) - (old.get(key)?.length ?? 0);
  const loose = (literal: Literal): string =>
    `${literal.isNegated} ${literal.match} ${literal.expr.plain}`;
  const gone = groupBy(
    before.filter((literal) => grew(literal) < 0),
    loose,
  );
  const aliases = new Map<string, string>();
  function canonical(field: string): string {
    const chain = [];
    let name = field;
    for (let next; (next = aliases.get(name)) !== undefined; name = next) chain.push(name);
    for (const alias of chain) aliases.set(alias, name);
    return name;
  }
  const requoted = new Set<string>();
  for (const literal of after.filter((each) => grew(each) > 0)) {
    for (const other of gone.get(loose(literal))?.slice(0, 8) ?? []) {
      if (other.expr.key !== literal.expr.key) requoted.add(valueOf(literal));
      const [a, b] = [canonical(literal.field), canonical(other.field)];
      if (a !== b) aliases.set(a, b);
    }
  }
  const ids = new Map<string, string>();
  return (literal) => {
    const known = ids.get(literal.key);
    if (known !== undefined) return known;
    const value = requoted.has(valueOf(literal)) ? literal.expr.plain : literal.expr.key;
    const id = JSON.stringify([literal.isNegated, canonical(literal.field), literal.match, value]);
    ids.set(literal.key, id);
    return id;
  };
}

function factsOf({ query, logics }: Read, idOf: IdOf): Fact[] {
  return query.steps.flatMap(({ kind, parts }, step) =>
    parts.flatMap((part): Fact[] => {
      const logic = logics.get(part);
      if (!logic) {
        const key = keyOfSpan(query, part);
        return key === ''
          ? []
          : [{ step, part: part.name, id: `${kind} ${part.name} ${key}`, text: key }];
      }
      return literalsOf(logic).map((literal) => ({
        step,
        part: part.name,
        literal,
        id: idOf(literal),
        text: literal.expr.key,
      }));
    }),
  );
}

/** The steps in order and their grouping, without the facts that the user added or removed. */
function shapeOf({ query, logics }: Read, idOf: IdOf, touched: ReadonlySet<string>): string {
  function shape(node: Logic): { op?: string; members: string[] } {
    if (node.kind === 'literal') return { members: touched.has(idOf(node)) ? [] : [idOf(node)] };
    const inner = node.children.map(shape).filter(({ members }) => members.length > 0);
    if (inner.length === 1 && inner[0]) return inner[0];
    const members = inner.flatMap((each) =>
      each.op === undefined || each.op === node.op ? each.members : [spell(each)],
    );
    const distinct = [...new Set(members)].sort();
    return { op: distinct.length > 1 ? node.op : undefined, members: distinct };
  }
  const spell = ({ op, members }: ReturnType<typeof shape>): string =>
    op ? `${op}(${members.join()})` : members.join();
  const steps = query.steps.map(({ kind, parts }) =>
    parts
      .map((part) => {
        const logic = logics.get(part);
        const key = keyOfSpan(query, logic ? { from: 0, to: 0 } : part);
        return logic ? spell(shape(logic)) : touched.has(`${kind} ${part.name} ${key}`) ? '' : key;
      })
      .filter(Boolean)
      .join(' '),
  );
  return steps.filter(Boolean).join('\n');
}

/**
 * The operator that joins each two facts fixes a condition. A fact of the user's must be joined to
 * each other one as in the user's query, or as the vendor now joins the facts that stood beside it.
 * If the user regrouped the base's own facts (`touched` is undefined), all facts are looked at.
 */
function strayFact(
  facts: Four<Facts>,
  touched: ReadonlySet<string> | undefined,
  profile: Profile,
  reads: Four<Read>,
  budget: Budget,
): Fact | undefined {
  const groups = new Map<object | undefined, number>();
  const placeOf = ({ step, part, literal }: Fact): string => {
    if (!groups.has(literal?.parent)) groups.set(literal?.parent, groups.size);
    return `${step} ${part} ${groups.get(literal?.parent)}`;
  };
  const ids = [...facts.merged.keys()].filter(
    (id) => facts.current.has(id) && facts.merged.get(id)?.[0]?.part === CONDITION,
  );
  // Facts that stand in the same groups in all four queries are joined alike, so one speaks for all.
  const classes = [
    ...groupBy(
      ids,
      (id) =>
        `${touched?.has(id)} ${Object.values(facts)
          .map((each) => each.get(id)?.map(placeOf).join())
          .join('|')}`,
    ).values(),
  ].map(([id = '']) => id);

  function joints(side: keyof typeof facts, a: string, b: string): Set<string> {
    const [left = [], right = []] = [facts[side].get(a), facts[side].get(b)];
    budget.spend(1 + left.length * right.length);
    const isFilter = (fact: Fact): boolean =>
      reads[side].query.steps[fact.step]?.kind === profile.filterKind;
    return new Set(
      left.flatMap((x) =>
        right.map((y) =>
          x.step === y.step
            ? jointOf(x.literal, y.literal)
            : isFilter(x) && isFilter(y)
              ? 'and'
              : x.step < y.step
                ? 'before'
                : 'after',
        ),
      ),
    );
  }
  const meets = (a: ReadonlySet<string>, b: ReadonlySet<string>): boolean =>
    [...a].some((joint) => b.has(joint));
  const idOfLiteral = new Map(
    [...facts.current.values()].flat().map(({ literal, id }) => [literal, id]),
  );
  const classIds = new Set(classes);
  const isUsersOwn = (id: string): boolean => !facts.base.has(id) && !facts.target.has(id);

  for (const id of classes.filter((each) => !touched || touched.has(each))) {
    const siblings = (facts.current.get(id) ?? []).flatMap(
      ({ literal }) => literal?.parent?.children ?? [],
    );
    const anchors = siblings
      .flatMap(literalsOf)
      .map((literal) => idOfLiteral.get(literal) ?? '')
      .filter((each) => classIds.has(each) && facts.base.has(each));
    for (const other of classes) {
      if (other === id) continue;
      const [found, users] = [joints('merged', id, other), joints('current', id, other)];
      const isUsersChange = !meets(users, joints('base', id, other));
      // Of facts that only the user has, each repeat counts.
      const isAsUsers =
        isUsersOwn(id) && isUsersOwn(other)
          ? [...found].every((joint) => users.has(joint))
          : meets(found, users);
      if (isAsUsers || (!isUsersChange && meets(found, joints('target', id, other)))) continue;
      const follows = (anchor: string): boolean =>
        !meets(joints('base', anchor, other), joints('target', anchor, other)) &&
        meets(found, joints('target', anchor, other));
      if (!anchors.some((anchor) => anchor !== other && follows(anchor)))
        return facts.merged.get(id)?.[0];
    }
  }
  return undefined;
}
