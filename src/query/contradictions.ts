// Finds a merge whose conditions, each sound on its own side, leave no event that meets them all.
import { quote } from '../wording.ts';
import { isLiteral, logicOf, membersOf, type Literal, type Logic } from './conditions/logic.ts';
import { CONDITION, type Profile, type Queries, type Query } from './languages/profile.ts';
import { matchesPattern } from './wildcards.ts';

/** Bounds the work on long lists. The rest of their patterns are compared as plain text. */
const MAX_PATTERNS = 20;

interface Bound {
  readonly value: number;
  readonly isStrict: boolean;
}

/** What the conditions that must all hold at some place say of one field. */
interface Limits {
  /** In lower case, as some operators ignore case. */
  readonly excluded: Set<string>;
  readonly demanded: Set<string>;
  /** The excluded values that have wildcards. */
  readonly patterns: string[];
  low?: Bound;
  high?: Bound;
}

/** The limits of each `and` around a place. */
type Layers = readonly ReadonlyMap<string, Limits>[];

/** Undefined unless the merge has a contradiction that neither side has. */
export function contradictionIn(
  merged: Query,
  { current, target }: Queries,
  profile: Profile,
): string | undefined {
  const fields = contradictions(merged, profile);
  if (fields.length === 0) return undefined;
  const known = new Set([current, target].flatMap((query) => contradictions(query, profile)));
  const field = fields.find((name) => !known.has(name));
  return (
    field &&
    `Your conditions on ${quote(field)} and the vendor's contradict each other: no event could meet both.`
  );
}

/** The fields that make a whole step impossible, or whose bounds cross in any clause. */
function contradictions({ steps }: Query, { filterKind }: Profile): string[] {
  const conditionsOf = ({ parts }: Query['steps'][number]): Logic[] =>
    parts.flatMap(({ name, expr }) =>
      name === CONDITION && expr ? membersOf(logicOf(expr), 'and') : [],
    );
  const filters = steps.filter(({ kind }) => kind === filterKind).flatMap(conditionsOf);
  const others = steps.filter(({ kind }) => kind !== filterKind).map(conditionsOf);
  const crossed: string[] = [];

  /** A literal that cannot hold, if the node cannot. */
  function blocker(node: Logic, layers: Layers): Literal | undefined {
    if (isLiteral(node)) return isRuledOut(node, layers) ? node : undefined;
    if (node.op === 'and') return blockerOfAll(node.children, layers);
    const blockers = node.children.map((child) => blocker(child, layers));
    return blockers.every(Boolean) ? blockers[0] : undefined;
  }
  function blockerOfAll(nodes: readonly Logic[], outer: Layers): Literal | undefined {
    const layers = [...outer, limitsOf(nodes)];
    const found = nodes.map((node) => blocker(node, layers)).find(Boolean);
    if (found && boundOf(found)) crossed.push(found.field);
    return found;
  }
  const dead = [filters, ...others].flatMap((nodes) => blockerOfAll(nodes, [])?.field ?? []);
  return [...dead, ...crossed];
}

/** A column of one name can be two things in one pipeline. */
function subjectOf({ field, expr }: Literal): string {
  return `${field}\n${expr.scope?.formula ?? ''}`;
}

function numberOf({ expr }: Literal): number | undefined {
  return /^-?\d+(?:\.\d+)?$/.test(expr.plain) ? Number(expr.plain) : undefined;
}

function boundOf(literal: Literal): (Bound & { side: 'low' | 'high' }) | undefined {
  const { match, isNegated } = literal;
  const value = /^[<>]=?$/.test(match) ? numberOf(literal) : undefined;
  if (value === undefined) return undefined;
  const side = match.startsWith('>') === isNegated ? 'high' : 'low';
  return { side, value, isStrict: match.endsWith('=') === isNegated };
}

function limitsOf(nodes: readonly Logic[]): Map<string, Limits> {
  const all = new Map<string, Limits>();
  for (const literal of nodes.filter(isLiteral)) {
    const bound = boundOf(literal);
    if (!literal.expr.scope) continue;
    const limits = all.get(subjectOf(literal)) ?? {
      excluded: new Set(),
      demanded: new Set(),
      patterns: [],
    };
    all.set(subjectOf(literal), limits);
    if (!bound) {
      const value = literal.expr.plain.toLowerCase();
      (literal.isNegated ? limits.excluded : limits.demanded).add(value);
      const isPattern =
        literal.isNegated && value.includes('*') && /^(?::|like)/.test(literal.match);
      if (isPattern && limits.patterns.length < MAX_PATTERNS) limits.patterns.push(value);
      continue;
    }
    const old = limits[bound.side];
    const gain = old ? (bound.value - old.value) * (bound.side === 'low' ? 1 : -1) : 1;
    if (gain > 0 || (gain === 0 && bound.isStrict)) limits[bound.side] = bound;
  }
  return all;
}

function cross(low: Bound | undefined, high: Bound | undefined): boolean {
  if (!low || !high) return false;
  return low.value > high.value || (low.value === high.value && (low.isStrict || high.isStrict));
}

function isRuledOut(literal: Literal, layers: Layers): boolean {
  const bound = boundOf(literal);
  if (!literal.expr.scope) return false;
  const text = literal.expr.plain.toLowerCase();
  const subject = subjectOf(literal);
  return layers.some((layer) => {
    const limits = layer.get(subject);
    if (!limits) return false;
    if (bound) return bound.side === 'low' ? cross(bound, limits.high) : cross(limits.low, bound);
    if (literal.isNegated) return limits.demanded.has(text);
    const value = numberOf(literal);
    const point = value === undefined ? undefined : { value, isStrict: false };
    return (
      limits.excluded.has(text) ||
      limits.patterns.some((pattern) => matchesPattern(pattern, text)) ||
      cross(limits.low, point) ||
      cross(point, limits.high)
    );
  });
}
