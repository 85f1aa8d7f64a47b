// A value that the user added, removed or changed: the same edit in the list's heir, and no other.
import { Doubt } from './doubt.js';
import { sameMeaning, withValues } from './meaning.js';
import { findHeirs, loose, placesOf } from './places.js';

function applied(query, places, edit) {
  const lists = new Set(places.map(({ list }) => list));
  return withValues(query, (list) => (lists.has(list) ? edit(list.values) : list.values));
}

/** Finds the list of the base in which `edit` gives the user's query, and follows it. */
function trace({ base, current, target, merged }, isSuspect, edit) {
  const [before, tuned, after] = [base, current, target].map(placesOf);
  const place = before.find(
    (suspect, i) =>
      isSuspect(suspect, tuned[i]) && sameMeaning(current, applied(base, [suspect], edit)),
  );
  if (!place) throw new Doubt('the edit is not one value of one list');
  const { heirs, akin } = findHeirs(place, before, after);
  const made = (places, change) => applied(target, places, change);
  const isMadeIn = (places) => sameMeaning(merged, made(places, edit));
  return { place, heirs, akin, made, isMadeIn };
}

function valueSpelled(query, token) {
  const values = placesOf(query).flatMap(({ list }) => list.values);
  const value = values.find(({ text }) => text === token);
  if (!value) throw new Doubt('the edited value is in no list');
  return value;
}

function has(place, { key }) {
  return place?.list.values.some((value) => value.key === key) ?? false;
}

function without({ key }) {
  return (values) => values.filter((value) => value.key !== key);
}

function covers(pattern, text) {
  const source = pattern.replaceAll(/[^\w*?]/g, '\\$&').replaceAll('?', '.');
  return new RegExp(`^${source.replaceAll('*', '.*')}$`).test(text);
}

function doubtPlace({ heirs, akin, isMadeIn }) {
  if ([...heirs, ...akin].some((place) => isMadeIn([place])))
    throw new Doubt('whether the edit is in the list that the user meant');
}

export function additionFault(queries, token) {
  const { current, target, merged } = queries;
  const value = valueSpelled(current, token);
  const add = (values) => [...values, value];
  const found = trace(queries, (_, tuned) => has(tuned, value), add);
  if (found.heirs.length > 0 && found.isMadeIn(found.heirs)) return undefined;
  if (sameMeaning(merged, target)) return 'the added value is lost';
  doubtPlace(found);
  const rest = withValues(merged, ({ values }) => without(value)(values));
  return sameMeaning(rest, target)
    ? 'the added value does not behave like its siblings'
    : 'without the added value it does not mean the target';
}

/** A list that was one of several demands is gone, the others are not, and no list replaces it. */
function isUndone({ base, target }, { place, heirs, akin }) {
  if (heirs.length > 0 || akin.some(({ isNegated }) => isNegated === place.isNegated)) return false;
  if (!place.isDemand) return false;
  const [before, after] = [base, target].map(placesOf);
  const own = before.find(({ list }) => list === place.list);
  return before.some(
    (other) =>
      other.parent === own.parent &&
      other !== own &&
      findHeirs(other, before, after).heirs.length > 0,
  );
}

export function removalFault(queries, token) {
  const value = valueSpelled(queries.base, token);
  const found = trace(queries, (place) => has(place, value), without(value));
  const { place, heirs, isMadeIn } = found;
  if (!isMadeIn(heirs)) {
    const inAnyCase = (values) => values.filter((other) => loose(other) !== loose(value));
    if (sameMeaning(queries.merged, found.made(heirs, inAnyCase)))
      throw new Doubt('the vendor respelled the removed value');
    const akin = found.akin.filter((other) => has(other, value));
    doubtPlace({ heirs: heirs.filter((other) => has(other, value)), akin, isMadeIn });
    if (isMadeIn([...heirs, ...akin])) throw new Doubt('the value is gone from several lists');
    return isMadeIn([])
      ? 'the removed value is back'
      : 'it does not mean the target less the value';
  }
  if (isUndone(queries, found))
    return 'the vendor dropped the whole list, so the value passes again';
  const fields = new Set([place, ...heirs].map(({ field }) => field));
  const [tuned, merged] = [queries.current, queries.merged].map((query) =>
    placesOf(query)
      .filter((other) => fields.has(other.field) && other.isNegated === place.isNegated)
      .flatMap((other) => [...other.values]),
  );
  const count = (texts) => texts.filter((text) => text === loose(value)).length;
  if (count(merged) > count(tuned)) {
    if (isMadeIn([])) return 'the vendor moved the removed value, and it is back';
    throw new Doubt('the vendor also has the removed value in another list of the field');
  }
  const isReversed = (other) => other.isNegated !== place.isNegated && has(other, value);
  if (found.akin.some(isReversed)) throw new Doubt('the vendor reversed the sense of the list');
  const cover = merged.find((text) => !tuned.includes(text) && covers(text, loose(value)));
  if (cover !== undefined && isMadeIn([]))
    throw new Doubt(`the vendor replaced the removed value by a pattern that holds it: ${cover}`);
  return undefined;
}

export function numberFault(queries, token) {
  const value = valueSpelled(queries.current, token);
  const isSuspect = (place, tuned) => has(tuned, value) && !has(place, value);
  const found = trace(queries, isSuspect, () => [value]);
  const { place, heirs, akin, isMadeIn } = found;
  if (heirs.length > 0 && isMadeIn(heirs)) return undefined;
  const [old] = place.list.values;
  const unchanged = akin.filter((other) => has(other, old));
  if (heirs.length === 0 && unchanged.length > 0 && isMadeIn(unchanged))
    throw new Doubt('the vendor respelled or moved the number');
  doubtPlace({ heirs, akin: unchanged, isMadeIn });
  if (heirs.length > 0) return 'it does not mean the target with the new number';
  const isAgreed = akin.some((other) => has(other, value)) && isMadeIn([]);
  return isAgreed ? undefined : 'the vendor changed or removed the number too';
}
