// A query's text and its filters merge apart, but an event must pass both. So a condition can move
// from one to the other, or contradict one in the other.
import { claimsOf, type Claim } from '../query/claims.ts';
import { isLanguage } from '../query/languages/languages.ts';
import { claimsOfFilter } from '../rule/filters.ts';
import { jsonEqual, listOf, type JsonObject } from '../rule/json.ts';
import { quote } from '../wording.ts';
import type { Three } from './algorithm.ts';

type Placed = Claim & { readonly part: 'text' | 'filters' };

function claimsIn({ language, query, filters }: JsonObject): Placed[] {
  const inText = isLanguage(language) && typeof query === 'string' ? claimsOf(language, query) : [];
  return [
    ...inText.map((claim) => ({ ...claim, part: 'text' as const })),
    ...listOf(filters)
      .flatMap(claimsOfFilter)
      .map((claim) => ({ ...claim, part: 'filters' as const })),
  ];
}

function keyOf({ field, value, isNegated }: Claim): string {
  return JSON.stringify([field, value.toLowerCase(), isNegated]);
}

function lacking(claims: readonly Placed[], others: readonly Placed[]): Placed[] {
  const keys = new Set(others.map(keyOf));
  return claims.filter((claim) => !keys.has(keyOf(claim)));
}

function named({ field, value, isNegated }: Claim): string {
  return quote(`${isNegated ? 'not ' : ''}${field}: ${value}`);
}

/** Why the merged text and filters do not go together, if they do not. */
export function objectionAcrossParts(
  queries: Three<JsonObject>,
  merged: JsonObject,
): string | undefined {
  const sides = [queries.base, queries.current, queries.target, merged];
  if (sides.every(({ filters }) => jsonEqual(filters, merged.filters))) return undefined;
  const [base = [], current = [], target = [], result = []] = sides.map(claimsIn);

  const removed = new Set(lacking(base, current).map(keyOf));
  const back = result.find((claim) => removed.has(keyOf(claim)));
  if (back) return `You removed ${named(back)}, which the vendor now has in the ${back.part}.`;

  const vendors = lacking(target, [...base, ...current]);
  const demands = new Map(
    vendors.filter(isDemand).map((claim) => [`${claim.part} ${claim.field}`, claim]),
  );
  const opposites = new Map(
    vendors.map((claim) => [
      `${claim.part} ${keyOf({ ...claim, isNegated: !claim.isNegated })}`,
      claim,
    ]),
  );
  for (const claim of lacking(current, [...base, ...target])) {
    const other = claim.part === 'text' ? 'filters' : 'text';
    const rival =
      (isDemand(claim) && demands.get(`${other} ${claim.field}`)) ||
      (!claim.isNegated && opposites.get(`${other} ${keyOf(claim)}`));
    if (!rival) continue;
    return `You added ${named(claim)} to the ${claim.part} and the vendor ${named(rival)} to the ${other}, which may not hold together.`;
  }
  return undefined;
}

function isDemand({ isNegated, value }: Claim): boolean {
  return !isNegated && value !== '*';
}
