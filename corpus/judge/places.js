// Where a list or a stage of the base is in the target, by resemblance.
import { listsIn } from './formula.js';

/** Spelled loosely, so that a change of case or quoting does not hide a value. */
export function loose({ text }) {
  return text.toLowerCase();
}

function fieldOf({ field }) {
  return field.replace(/^\?/, '');
}

function traits(node) {
  return listsIn(node).flatMap((list) => [fieldOf(list), ...list.values.map(loose)]);
}

function common(a, b) {
  return [...a].filter((item) => b.has(item)).length;
}

function likeness(a, b) {
  const shared = common(a, b);
  return shared === 0 ? 0 : shared / (a.size + b.size - shared);
}

/** A list is a demand if it stands in an `and` with no `not` between. */
function* walk(node, isNegated, parent, isDemand = false) {
  if (node.op === 'list') yield { list: node, isNegated, parent, isDemand };
  else if (node.op === 'not') yield* walk(node.items[0], !isNegated, parent);
  else for (const item of node.items) yield* walk(item, isNegated, node, node.op === 'and');
}

/** Every list of the query, with what surrounds it. */
export function placesOf({ stages }) {
  return stages.flatMap((stage, index) => {
    const inWords = stage.words
      .filter((word) => word.op)
      .map((list) => ({ list, isNegated: false, parent: stage.condition }));
    const found = [...inWords, ...walk(stage.condition, false, stage.condition)];
    const parents = new Set(found.map(({ parent }) => parent));
    const around = new Map([...parents].map((parent) => [parent, new Set(traits(parent))]));
    return found.map(({ list, isNegated, parent, isDemand }, order) => ({
      list,
      parent,
      isDemand,
      isNegated,
      field: fieldOf(list),
      values: new Set(list.values.map(loose)),
      around: around.get(parent),
      kind: stage.kind,
      index,
      order,
    }));
  });
}

function resemblance(a, b) {
  return (
    2.5 * (a.field === b.field) +
    2 * likeness(a.values, b.values) +
    1.5 * (a.isNegated === b.isNegated) +
    likeness(a.around, b.around) +
    0.5 * (a.kind === b.kind) +
    0.25 * (a.list.test === b.list.test) +
    0.1 * (a.index === b.index) +
    0.01 * (a.order === b.order)
  );
}

/**
 * The lists of the target that hold values of the base's list at `place`. `heirs` are what became
 * of it: those that keep the most of it, and that no other list of the base resembles more. `akin`
 * are the rest under the same field, where a merge cannot be called wrong with certainty.
 */
export function findHeirs(place, basePlaces, targetPlaces) {
  const kept = (other) => common(place.values, other.values);
  // A rival under another field has no claim if it has a closer heir of its own.
  const claims = (rival, other) =>
    resemblance(rival, other) > resemblance(place, other) &&
    (rival.field === other.field ||
      targetPlaces.every((own) => resemblance(rival, own) <= resemblance(rival, other)));
  const isFree = (other) => !basePlaces.some((rival) => claims(rival, other));
  const related = targetPlaces.filter((other) => other.field === place.field || kept(other) > 0);
  const free = related
    .filter((other) => other.isNegated === place.isNegated && isFree(other))
    .toSorted((a, b) => resemblance(place, b) - resemblance(place, a));
  const named = free.filter((other) => other.field === free[0].field && kept(other) > 0);
  const most = Math.max(...named.map(kept));
  const heirs = named.filter((other) => kept(other) === most);
  const akin =
    heirs.length > 0
      ? free.filter((other) => other.field === heirs[0].field && !heirs.includes(other))
      : related.filter((other) => other.field === place.field || free.includes(other));
  return { heirs, akin };
}

/** The index of the target's event that the base's event at `index` became, if that is plain. */
export function findEvent(index, base, target) {
  const eventsOf = ({ stages }) => [...stages.keys()].filter((i) => stages[i].isEvent);
  const [before, after] = [eventsOf(base), eventsOf(target)];
  if (before.length === 1 && after.length === 1) return after[0];
  const score = (i, j) => {
    const [a, b] = [base.stages[i], target.stages[j]];
    if (a.kind !== b.kind) return -1;
    const staysPut = i === j && before.length === after.length;
    return likeness(new Set(traits(a.condition)), new Set(traits(b.condition))) + 0.2 * staysPut;
  };
  return after.find(
    (j) =>
      score(index, j) > 0 &&
      after.every((other) => other === j || score(index, other) < score(index, j)) &&
      before.every((other) => other === index || score(other, j) < score(index, j)),
  );
}
