// Finds, in the vendor's condition, the place that an edit of the user's was made at.
import { groupBy } from '../../group-by.ts';
import { Clash } from '../clash.ts';
import { countShared, similarity } from '../pairing.ts';
import { quote } from '../../wording.ts';
import { featuresOf, isRenamed } from './align.ts';
import { isRange } from './covers.ts';
import type { Op } from './expr.ts';
import {
  contentOf,
  isLiteral,
  isPlainValue,
  jointOf,
  listOp,
  literalsOf,
  nodesOf,
  valueOf,
  type Group,
  type Literal,
  type Logic,
} from './logic.ts';
import { named, operatorOf, type Replay } from './replay-state.ts';

/** The literals of the target that may be this one of the base, and whether one kept its place. */
export function candidatesOf(literal: Literal, { byVendor, newcomers, budget }: Replay): Literal[] {
  const paired = byVendor.forward.get(literal);
  const others = newcomers.get(valueOf(literal)) ?? [];
  budget.spend(others.length);
  return paired && isLiteral(paired) ? [paired, ...others] : [...others];
}

/** One list of the target: the members of one group that are of one family. */
export interface List {
  readonly members: readonly Literal[];
  readonly first: Literal;
}

/** The list that some values of the base are now in. Undefined if none of them is left. */
export function locateList(anchors: readonly Literal[], replay: Replay): List | undefined {
  const [anchor] = anchors;
  const candidates = [...new Set(anchors.flatMap((literal) => candidatesOf(literal, replay)))];
  const lists = [...groupBy(candidates, ({ parent }) => parent).values()]
    .flatMap((siblings) => [...groupBy(siblings, ({ family }) => family).values()])
    .sort((a, b) => b.length - a.length);
  const [members = [], rival = []] = lists;
  const [first] = members;
  if (!anchor || !first) return undefined;

  const noun = isRange(anchor) ? 'bound' : 'list';
  const subject = `the ${noun} of ${quote(anchor.field)} that you edited`;
  if (members.length === 1 && mayStandForAnother(first, anchors, replay)) {
    throw new Clash(
      `The vendor's ${named(replay.target, first)} may stand for ${subject}, or for another that it removed.`,
    );
  }
  if (rival.length * 2 > members.length) {
    throw new Clash(
      `The vendor now has ${subject} in more than one place, so it is unclear where your edit belongs.`,
    );
  }
  if (first.isNegated !== anchor.isNegated || !isSameField(anchor, first, anchors)) {
    throw new Clash(
      `The vendor changed ${subject} to ${named(replay.target, first)}, which tests something else.`,
    );
  }
  if (first.match !== anchor.match) {
    throw new Clash(
      `The vendor changed the operator of ${subject} from ${operatorOf(anchor)} to ${operatorOf(first)}, which matches differently.`,
    );
  }
  if (members.every((member) => !replay.byVendor.backward.has(member))) {
    if (
      !keepsContext(anchors, first) &&
      (members.length < 3 || members.length < 0.75 * anchors.length)
    )
      return undefined;
    replay.notes.warn(
      `The vendor moved ${subject} into another clause, and your edit followed it.`,
    );
  }
  const clause = first.parent;
  const isWrapped =
    anchors.length === 1 &&
    clause !== undefined &&
    clause.op !== listOp(first) &&
    clause.parent &&
    replay.byVendor.backward.get(clause)?.kind !== 'group';
  if (isWrapped)
    replay.notes.warn(
      `The vendor put a further condition on ${subject}, which now holds for your edit too.`,
    );
  if (lastName(first.field) !== lastName(anchor.field)) {
    const heir = literalsOf(replay.target.logic).find(
      (literal) =>
        literal.family === anchor.family &&
        (replay.byVendor.backward.get(literal)?.parent ?? anchor.parent) === anchor.parent,
    );
    if (heir) {
      throw new Clash(
        `The vendor moved the values of ${subject} to ${quote(first.field)}, and still tests ${named(replay.target, heir)}. It is unclear where your edit belongs.`,
      );
    }
    replay.notes.warn(
      `The vendor changed ${quote(anchor.field)} to ${quote(first.field)}, and your edit followed it.`,
    );
  }
  return { members, first };
}

/** A new value with no neighbours is known only by its field, which another list may have had too. */
function mayStandForAnother(found: Literal, anchors: readonly Literal[], replay: Replay): boolean {
  const { base, byVendor, budget } = replay;
  if (anchors.some(({ expr }) => expr.plain === found.expr.plain)) return false;
  const level = byVendor.backward.get(found)?.parent;
  if (level && byVendor.forward.get(level)?.kind === 'group') return false;
  budget.spend(base.literalOf.size);
  return literalsOf(base.logic).some(
    (old) =>
      old.family === found.family &&
      !anchors.includes(old) &&
      candidatesOf(old, replay).length === 0,
  );
}

/** A field counts as renamed only if a telling value came along, and neither is an expression. */
function isSameField(anchor: Literal, found: Literal, anchors: readonly Literal[]): boolean {
  const isComputed = (literal: Literal): boolean => /[( ]/.test(contentOf(literal));
  if (isComputed(anchor) !== isComputed(found)) return false;
  if (lastName(anchor.field) === lastName(found.field)) return true;
  if (contentOf(anchor) === contentOf(found)) return true;
  if (
    /[( ]/.test(anchor.field + found.field) ||
    roleOf(anchor.field) !== roleOf(found.field) ||
    !anchors.some(({ expr }) => expr.plain === found.expr.plain)
  )
    return false;
  return !isPlainValue(found) || anchors.length > 1 || isRenamed([anchor, found]);
}

/** The words that say whose value a field holds. A field with others is no new name for it. */
function roleOf(field: string): string {
  const roles =
    /\b(?:parent|target|effective|source|destination|client|server)\b|^event\.(?:action|type|category|kind|outcome)$/g;
  return field.toLowerCase().match(roles)?.join() ?? '';
}

function lastName(field: string): string {
  return field.replace(/^\?|^(?:event|data_stream)\.(?=dataset$)/, '');
}

/** Equal values in an unrelated clause are a coincidence. A moved list brings its neighbours along. */
function keepsContext(anchors: readonly Literal[], found: Literal): boolean {
  const own = new Set(anchors.map(valueOf));
  let clause = anchors[0]?.parent;
  while (clause && featuresOf(clause).size === own.size) clause = clause.parent;
  if (!clause?.parent) return true;
  const others = new Set([...featuresOf(clause)].filter((feature) => !own.has(feature)));
  let around = found.parent;
  while (around?.children.every((child) => isLiteral(child) && child.field === found.field))
    around = around.parent;
  return around !== undefined && countShared(others, featuresOf(around)) * 2 >= others.size;
}

/** The node of the target that a node of the base became, to be joined by `op` with something new. */
export function locateClause(at: Logic, op: Op, replay: Replay): Logic {
  const { byVendor, base, target, budget } = replay;
  const paired = byVendor.forward.get(at);
  const nodes = nodesOf(target.logic);
  budget.spend(nodes.length);
  const alike = nodes.filter(
    (node) =>
      node.kind === at.kind &&
      !byVendor.backward.has(node) &&
      (node.kind === 'literal'
        ? node.key === at.key
        : node.op === (at as Group).op && isSameClause(at, node)) &&
      !(paired && (contains(paired, node) || contains(node, paired))),
  );
  const [found, second] = paired ? [paired, ...alike] : alike;
  if (second)
    throw new Clash(
      `The clause ${named(base, at)}, which you added to, now matches in more than one place.`,
    );
  const isRewritten =
    found !== undefined &&
    byVendor.replacements.some(([old]) => old === at) &&
    !(isLiteral(at) && isLiteral(found) && valueOf(at) === valueOf(found));
  const isStray = !paired && isLiteral(at);
  if (!found || isRewritten || isStray) {
    throw new Clash(`The vendor removed or rewrote ${named(base, at)}, which you added to.`);
  }
  refuseScattered(at, found, op, replay);
  return found.kind === 'group' && found.op === op
    ? found
    : found.parent?.op === op
      ? found.parent
      : found;
}

/** In `((a and b) or c) and d` without `c`, `a` may pass for the whole bracket, though `b` is left too. */
function refuseScattered(at: Logic, found: Logic, op: Op, replay: Replay): void {
  const part = literalsOf(at)
    .filter((literal) => !replay.byVendor.forward.has(literal))
    .flatMap((literal) => candidatesOf(literal, replay).filter(({ key }) => key === literal.key))
    .find((heir) => !contains(found, heir) && jointOf(found, heir) !== op);
  if (!part) return;
  throw new Clash(
    `The vendor took ${named(replay.target, part)} out of ${named(replay.base, at)}, which you added to.`,
  );
}

function isSameClause(a: Logic, b: Logic): boolean {
  return similarity(featuresOf(a), featuresOf(b)) >= 0.75;
}

function contains(outer: Logic, inner: Logic): boolean {
  for (let up: Logic | undefined = inner; up; up = up.parent) if (up === outer) return true;
  return false;
}
