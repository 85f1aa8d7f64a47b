// Lists that merge item by item, each item known by its key.
import { groupBy } from '../group-by.ts';
import { labelsOf, ownContent, sameItems, type Items } from '../rule/items.ts';
import { canonical, compact, isList, listOf, objectOf, unique } from '../rule/json.ts';
import { quote } from '../wording.ts';
import { keptAndTook, phrasesOf, type Edits } from './account.ts';
import { conflict, type Algorithm, type Conflicted, type Three } from './algorithm.ts';

/** The items that share each key, in the order in which the keys first appear. */
type Groups = ReadonlyMap<string, unknown[]>;

type ListMerge = { readonly kind: 'merged'; readonly value: unknown[] } | Conflicted;

const MAX_PAIRS = 10_000;

export function keyed(items: Items): Algorithm {
  const { within } = items;
  const listIn = (value: unknown): unknown => (within ? objectOf(value)[within] : value);
  return {
    combine({ base, current, target }) {
      const lists = { base: listIn(base), current: listIn(current), target: listIn(target) };
      const merged = mergeItems(lists, items);
      if (merged.kind === 'conflict') return merged;
      const back = returningItem({ ...lists, target: merged.value }, items);
      if (back)
        return conflict(`You removed ${quote(back)}, which the vendor now has in another place.`);
      const did = (side: unknown): string[] => {
        const phrases = phrasesOf(editsOf(lists.base, side, items));
        return phrases.length > 0 ? phrases : ['order'];
      };
      const [first, second] = merged.value;
      return {
        kind: 'merged',
        value: within
          ? { ...objectOf(target), ...objectOf(current), [within]: merged.value }
          : merged.value,
        explanation: keptAndTook(did(lists.current), did(lists.target)),
        warnings:
          items.firstDecides && second !== undefined
            ? [`Kibana uses only the first item of the merged list, ${nameOf(first, items)}.`]
            : [],
      };
    },
  };
}

/** A technique that the user removed may be back under another tactic. */
function returningItem(lists: Three<unknown>, items: Items): string | undefined {
  if (!items.nested) return undefined;
  const [base, current, merged] = [lists.base, lists.current, lists.target].map(
    (list) => new Set(labelsOf(listOf(list), items)),
  );
  return [...(base ?? [])].find((label) => !current?.has(label) && merged?.has(label));
}

/** An absent list is an empty one. */
export function mergeItems(lists: Three<unknown>, items: Items): ListMerge {
  if (!Object.values(lists).every((list) => list === undefined || isList(list))) {
    return conflict('One of the versions is not a list.');
  }
  const groups = {
    base: groupsOf(lists.base, items),
    current: groupsOf(lists.current, items),
    target: groupsOf(lists.target, items),
  };
  const rivalry = rivalryIn(groups, items);
  if (rivalry) return conflict(rivalry);

  const merged: unknown[][] = [];
  for (const key of orderOf(groups)) {
    const of = (side: Groups): unknown[] => side.get(key) ?? [];
    const versions = {
      base: of(groups.base),
      current: of(groups.current),
      target: of(groups.target),
    };
    const group = mergeGroup(versions, items);
    if (group.kind === 'conflict') return group;
    merged.push(group.value);
  }
  return { kind: 'merged', value: merged.flat() };
}

function groupsOf(list: unknown, items: Items): Groups {
  return groupBy(listOf(list), (item) => canonical(items.key(item)));
}

/** The user's order, then the vendor's additions. If only the vendor reordered, that holds too. */
function orderOf({ base, current, target }: Three<Groups>): string[] {
  const isShared = (key: string): boolean => base.has(key) && current.has(key) && target.has(key);
  const before = [...base.keys()].filter(isShared);
  const isUntouched = [...current.keys()].filter(isShared).every((key, i) => key === before[i]);
  const vendors = [...target.keys()].filter(isShared);
  let next = 0;
  const users = [...current.keys()].map((key) =>
    isUntouched && isShared(key) ? (vendors[next++] ?? key) : key,
  );
  return unique([...users, ...target.keys()]);
}

/** Changes to different keys that may yet be changes to one thing. */
function rivalryIn({ base, current, target }: Three<Groups>, items: Items): string | undefined {
  const onlyIn = (side: Groups, ...others: Groups[]): unknown[] =>
    [...side].flatMap(([key, group]) => (others.some((other) => other.has(key)) ? [] : group));
  const [users, vendors] = [onlyIn(current, base, target), onlyIn(target, base, current)];
  const [gone] = onlyIn(base, current, target);
  if (items.editsChangeKey && gone !== undefined) {
    const name = nameOf(gone, items);
    if (users.length > 0 && vendors.length > 0) return `You both replaced ${name}, differently.`;
    if (users.length > 0) return `The vendor removed ${name}, which you seem to have edited.`;
    if (vendors.length > 0) return `You removed ${name}, which the vendor seems to have edited.`;
  }
  const { clash } = items;
  if (!clash) return undefined;

  const changedIn = (side: Groups, other: Groups): unknown[] =>
    [...side].flatMap(([key, group]) =>
      [base, other].some((known) => sameItems(known.get(key), group, items)) ? [] : group,
    );
  const [mine, theirs] = [changedIn(current, target), changedIn(target, current)];
  if (mine.length * theirs.length > MAX_PAIRS) return 'Too many items changed to compare them.';
  for (const item of mine) {
    const rival = theirs.find((other) => clash(item, other));
    if (rival === undefined) continue;
    return `Your ${nameOf(item, items)} and the vendor's ${nameOf(rival, items)} may contradict each other.`;
  }
  return undefined;
}

/** Merges the items of one key. There is usually one, or none where a side lacks the key. */
function mergeGroup(groups: Three<unknown[]>, items: Items): ListMerge {
  const { base, current, target } = groups;
  if (sameItems(base, target, items) || sameItems(current, target, items)) {
    return { kind: 'merged', value: current };
  }
  if (sameItems(base, current, items)) return { kind: 'merged', value: target };

  const name = nameOf(current[0] ?? target[0], items);
  if (current.length === 0) return conflict(`You removed ${name}, which the vendor edited.`);
  if (target.length === 0) return conflict(`The vendor removed ${name}, which you edited.`);
  const differently = conflict(
    `You both ${base.length > 0 ? 'edited' : 'added'} ${name}, differently.`,
  );
  const { nested } = items;
  if (!nested) return differently;

  // Repeats of an item that differ only in what they hold count as one item that holds it all.
  const contents = [base, current, target].map((group) =>
    unique(group.map((item) => ownContent(item, items))),
  );
  if (contents.some(({ length }) => length > 1)) return differently;
  const [before, mine, theirs] = contents.map(([content]) => content);
  if (mine !== before && theirs !== before && mine !== theirs) return differently;

  const inner = mergeItems(
    { base: heldBy(base, items), current: heldBy(current, items), target: heldBy(target, items) },
    nested.items,
  );
  if (inner.kind === 'conflict') return inner;
  const [item] = mine === before ? target : current;
  const held = inner.value.length > 0 ? inner.value : undefined;
  return { kind: 'merged', value: [compact({ ...objectOf(item), [nested.member]: held })] };
}

function heldBy(group: readonly unknown[], { nested }: Items): unknown[] {
  return nested ? group.flatMap((item) => listOf(objectOf(item)[nested.member])) : [];
}

function labelOf(item: unknown, items: Items): unknown {
  return (items.label ?? items.key)(item);
}

function nameOf(item: unknown, items: Items): string {
  return quote(labelOf(item, items));
}

/** What one side did to a list, at every level. */
export function editsOf(from: unknown, to: unknown, items: Items): Required<Edits> {
  const [before, after] = [groupsOf(from, items), groupsOf(to, items)];
  const contentOf = (group: unknown[]): string =>
    unique(group.map((item) => ownContent(item, items)))
      .sort()
      .join();
  const all = unique([...before.keys(), ...after.keys()]).flatMap((key): Edits[] => {
    const [old = [], now = []] = [before.get(key), after.get(key)];
    const labels = [labelOf(now[0] ?? old[0], items)];
    if (old.length === 0) return [{ added: labels, removed: [] }];
    if (now.length === 0) return [{ added: [], removed: labels }];
    const edited = contentOf(old) === contentOf(now) ? [] : labels;
    const below =
      items.nested && editsOf(heldBy(old, items), heldBy(now, items), items.nested.items);
    return [{ added: [], removed: [], edited }, ...(below ? [below] : [])];
  });
  return {
    added: all.flatMap(({ added }) => added),
    removed: all.flatMap(({ removed }) => removed),
    edited: all.flatMap(({ edited = [] }) => edited),
  };
}
