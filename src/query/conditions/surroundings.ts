// An edit can be replayed in its own place and still lose its sense, by what the vendor did around it.
import { Clash } from '../clash.ts';
import type { SetChange } from './align.ts';
import { candidatesOf } from './locate.ts';
import {
  holdsByDefault,
  isLiteral,
  literalsOf,
  membersOf,
  nodesOf,
  soleField,
  type Group,
  type Logic,
} from './logic.ts';
import { named, type Replay } from './replay-state.ts';

function survives(node: Logic, replay: Replay): boolean {
  const nodes = nodesOf(node);
  replay.budget.spend(nodes.length);
  return nodes.some(
    (each) =>
      replay.byVendor.forward.has(each) ||
      (isLiteral(each) && candidatesOf(each, replay).length > 0),
  );
}

/** The node if it is a group, and each group around it. */
function groupsAround(node: Logic): Group[] {
  const groups = node.kind === 'group' ? [node] : [];
  for (let up = node.parent; up; up = up.parent) groups.push(up);
  return groups;
}

/**
 * `gone` is what the user removed and the vendor no longer has either. Taking a value from a list
 * narrows a query, but dropping the whole list widens it: that is not the same change.
 */
export function refuseDroppedWhole(
  gone: readonly Logic[],
  change: SetChange,
  replay: Replay,
): void {
  const { base, target, byVendor } = replay;
  const [first] = gone;
  if (!first) return;
  const isLeft = (node: Logic): boolean =>
    literalsOf(node).some((literal) => byVendor.forward.has(literal));
  const isMoved =
    change.at.kind === 'group' && change.at.children.some((node) => survives(node, replay));
  if (isMoved || change.at.kind === 'literal') return;
  if ((groupsAround(change.at).find(isLeft)?.op ?? 'and') === change.op) return;
  // The vendor may have filled the list with other values.
  const field = soleField(change.at);
  const isRefilled = literalsOf(target.logic).some(
    (literal) => !byVendor.backward.has(literal) && soleField(literal) === field,
  );
  if (isRefilled) return;
  throw new Clash(
    `You removed ${named(base, first)}, and the vendor removed all of ${named(base, change.at)}, which undoes your edit.`,
  );
}

/**
 * The user widened an exclusion at `edited`, trusting its other conditions. Without one of them, the
 * merge would hide events that the base, the user and the vendor all alert on.
 */
export function refuseLostGuard(edited: Logic, replay: Replay): void {
  const { base, byUser } = replay;
  for (let part = edited; part.parent; part = part.parent) {
    const group = part.parent;
    if (group.op !== 'or' || !holdsByDefault(part)) continue;
    const guard = group.children.find(
      (node) =>
        node !== part &&
        holdsByDefault(node) &&
        nodesOf(node).some((each) => byUser.forward.has(each)) &&
        !survives(node, replay),
    );
    if (!guard) continue;
    throw new Clash(
      `You widened the exclusion ${named(base, group)}, and the vendor took ${named(base, guard)} out of it. Together that would exclude more than either of you did.`,
    );
  }
}

/** The condition that stood beside an edited list may now stand beside another list of that field. */
export function refuseSwappedPartner(at: Logic, replay: Replay): void {
  const { base, target, byVendor, budget } = replay;
  const [clause, field] = [at.parent, soleField(at)];
  if (!clause?.parent || field === undefined) return;
  const now = byVendor.forward.get(clause);
  if (now?.kind !== 'group') return;
  const kept = new Set(now.children.map(({ key }) => key));
  for (const partner of clause.children.filter((node) => node !== at && !kept.has(node.key))) {
    const [before = 0, after = 0] = [base, target].map(({ logic }) => {
      const nodes = nodesOf(logic);
      budget.spend(nodes.length);
      return nodes.filter(
        ({ key, parent }) =>
          key === partner.key &&
          parent !== clause &&
          parent?.op === clause.op &&
          parent.children.some((node) => soleField(node) === field),
      ).length;
    });
    if (after <= before) continue;
    throw new Clash(
      `You edited ${named(base, at)} beside ${named(base, partner)}. The vendor now has the two in different clauses, so it is unclear where your edit belongs.`,
    );
  }
}

/** The user narrowed an exclusion, and the vendor added one that is as wide as it was, or wider. */
export function refuseWiderTwin({ at, op, added }: SetChange, replay: Replay): void {
  const { base, target, byVendor } = replay;
  if (op !== 'or' || !added.some(holdsByDefault) || !holdsByDefault(at)) return;
  const parts = new Set(literalsOf(at).map(({ key }) => key));
  const twin = membersOf(target.logic, 'and').find((node) =>
    literalsOf(node).every((literal) => parts.has(literal.key) && !byVendor.backward.has(literal)),
  );
  if (!twin || !byVendor.forward.has(at)) return;
  throw new Clash(
    `You narrowed the exclusion ${named(base, at)}, and the vendor's new ${named(target, twin)} excludes those events again.`,
  );
}
