// Kibana's `upgrade/_review`, with real counts, and filters and sorts over the whole set.
import { chunksOf } from '../chunks.ts';
import { believed, type Held } from '../manage/held.ts';
import { countsOf, pageOf, sorted, sortKeyOf, type SortKey } from '../manage/listing.ts';
import { CHANGES, CONFLICTS, reviewEntry, verdictOf, type Verdict } from '../manage/review.ts';
import {
  countsAsCustomized,
  facetOf,
  updateSelection,
  type UpdateQuery,
  type UpdateSelection,
} from '../manage/selection.ts';
import type { Comparison } from '../merge/compare.ts';
import type { Strategy } from '../merge/diff.ts';
import { statesAt } from '../store/history.ts';
import { readCatalog, readVersions } from '../store/packages.ts';
import type { Listed, Recorded } from '../store/rules.ts';
import type { Catalog } from '../upgrade/catalog.ts';
import { compareInstalled, updateOf } from '../upgrade/installed.ts';
import { missingBases, type MissingBase } from '../upgrade/missing-bases.ts';
import { matching } from './find.ts';
import type { ReviewQuery } from './install.ts';
import { batchSize } from './limits.ts';
import { pace } from './pace.ts';
import { RuleList } from './rule-list.ts';
import { cacheKey, showingNow, type Call } from './service.ts';
import { standingOf, type Standing } from './standing.ts';
import { baseAnd } from './wanted.ts';

/** Undefined if the rule has no update. */
export function compareWithLatest(
  held: Held,
  catalog: Catalog,
  strategy: Strategy,
): Comparison | undefined {
  const target = updateOf(held.rule, catalog);
  return target && compareInstalled(believed(held, strategy), target, catalog, { strategy });
}

/** Compares each of these upgradable rules. `render` gives its entry of the review, and keeps it. */
async function compareEach(
  call: Call,
  rules: readonly Listed[],
  visit: (state: Recorded, verdict: Verdict, render: () => Buffer) => void,
): Promise<void> {
  const { service, space } = call;
  const db = service.database.reader;
  const shelf = await service.shelf(space.packages);
  const showing = showingNow(shelf);
  for (const chunk of chunksOf(rules, batchSize(call))) {
    const wanted = chunk.map(({ listing }) => baseAnd('latest', listing, listing.origin));
    const [states, catalog] = await Promise.all([
      statesAt(
        db,
        space.id,
        chunk.map(({ entry }) => entry),
      ),
      readCatalog(db, shelf, wanted),
    ]);
    for (const state of states.values()) {
      const comparison = compareWithLatest(state, catalog, service.strategy);
      if (!comparison)
        throw new Error(`"${state.rule.rule_id}" is listed as upgradable, but is not.`);
      visit(state, verdictOf(comparison), () => {
        const text = Buffer.from(JSON.stringify(reviewEntry(state.rule, comparison, showing)));
        service.reviews.set(cacheKey(call, state), text);
        return text;
      });
      await pace();
    }
  }
}

const BY_NAME = { field: 'name', order: 'asc' } as const;

export type Update = Listed & { readonly verdict: Verdict };

interface Updates {
  /** By name. */
  readonly all: readonly Update[];
  readonly stats: object;
}

/** Every update with its verdict. Only rules that changed since the last time are compared. */
function updatesOf(call: Call, standing: Standing): Promise<Updates> {
  const { service, space } = call;
  return standing.view.facts.later(`updates ${standing.key}`, () =>
    service.turns.take(`review ${space.id}`, () => judge(call, standing)),
  );
}

async function judge(call: Call, { upgradable, upgradableTags }: Standing): Promise<Updates> {
  const { verdicts } = call.service;
  const found = new Map(upgradable.map((rule) => [rule.entry, verdicts.get(cacheKey(call, rule))]));
  const unknown = upgradable.filter(({ entry }) => !found.get(entry));
  await compareEach(call, unknown, (state, verdict, render) => {
    found.set(state.entry, verdict);
    verdicts.set(cacheKey(call, state), verdict);
    // These cost the most to compare, and are the ones that people open.
    if (verdict.conflict !== 'NONE') render();
  });
  const updates = upgradable.flatMap((rule) => {
    const verdict = found.get(rule.entry);
    return verdict ? { ...rule, verdict } : [];
  });
  const count = (test: (verdict: Verdict) => boolean): number =>
    updates.filter(({ verdict }) => test(verdict)).length;
  return {
    all: sorted(updates, [BY_NAME], keyOfUpdate),
    stats: {
      num_rules_to_upgrade_total: updates.length,
      num_rules_with_conflicts: count(({ conflict }) => conflict !== 'NONE'),
      num_rules_with_non_solvable_conflicts: count(({ conflict }) => conflict === 'NON_SOLVABLE'),
      num_rules_with_lossless_conflicts: count(
        ({ conflict, lossless }) => conflict !== 'NONE' && lossless,
      ),
      num_rules_customized_without_base: count(
        ({ is_customized, has_base_version }) => is_customized && !has_base_version,
      ),
      tags: upgradableTags,
    },
  };
}

function keyOfUpdate({ listing, verdict }: Update, field: string): SortKey {
  if (field === 'conflict') return CONFLICTS.indexOf(verdict.conflict);
  return field === 'change' ? CHANGES.indexOf(verdict.change) : sortKeyOf(listing, field);
}

function facetOfUpdate({ listing, verdict }: Update, facet: string): unknown {
  if (facet === 'isCustomized') return countsAsCustomized(verdict, listing);
  return Object.hasOwn(verdict, facet) ? verdict[facet as keyof Verdict] : facetOf(listing, facet);
}

function selected(
  call: Call,
  updates: readonly Update[],
  selection: UpdateSelection,
): Promise<Update[]> {
  const { byVerdict } = selection;
  const judged = byVerdict
    ? updates.filter(({ verdict, listing }) => byVerdict(verdict, listing))
    : updates;
  return matching(call, judged, selection);
}

/** The upgradable rules that a selection takes. */
export async function selectUpdates(call: Call, selection: UpdateSelection): Promise<Listed[]> {
  const standing = await standingOf(call, selection.copies);
  if (!selection.byVerdict) return matching(call, standing.upgradable, selection);
  return selected(call, (await updatesOf(call, standing)).all, selection);
}

export async function basesMissingIn(call: Call): Promise<MissingBase[]> {
  const { all } = await updatesOf(call, await standingOf(call, true));
  const updates = all
    .filter(({ verdict }) => !verdict.has_base_version)
    .map(({ listing: { rule_id, version, origin }, verdict }) => ({
      rule_id,
      origin,
      version,
      isTuned: verdict.is_customized,
    }));
  const ids = updates.map(({ rule_id, origin }) => origin?.rule_id ?? rule_id);
  return missingBases(updates, await readVersions(call.service.database.reader, ids));
}

type Query = ReviewQuery & UpdateQuery & { readonly stats: boolean };

interface Found {
  readonly rules: readonly Listed[];
  readonly stats?: object | undefined;
  readonly counts?: object | undefined;
}

/** Every update is compared only if the answer depends on them all. */
async function find(call: Call, query: Query): Promise<Found> {
  const { sort, aggregations, filter, search } = query;
  const selection = updateSelection(query);
  const standing = await standingOf(call, selection.copies);
  const order = `${standing.key} ${JSON.stringify(sort)}`;
  const sortsByVerdict = sort.some(({ field }) => field === 'conflict' || field === 'change');
  if (!(query.stats || sortsByVerdict || selection.byVerdict || aggregations)) {
    const ordered = standing.view.answers.of(`upgradable ${order}`, () =>
      sorted(standing.upgradable, [...sort, BY_NAME], ({ listing }, field) =>
        sortKeyOf(listing, field),
      ),
    );
    return { rules: await matching(call, ordered, selection) };
  }
  const { all, stats } = await updatesOf(call, standing);
  const ordered = standing.view.answers.of(`updates ${order}`, () =>
    sorted(all, sort, keyOfUpdate),
  );
  const rules = (filter ?? search) ? await selected(call, ordered, selection) : ordered;
  const counts = aggregations?.counts && countsOf(rules, aggregations.counts, facetOfUpdate);
  return { rules, stats: query.stats ? stats : undefined, counts };
}

export async function reviewUpgrade(call: Call, query: Query): Promise<object> {
  const { page, per_page } = query;
  const { page: _page, per_page: _size, ...question } = query;
  const { view, key } = await standingOf(call, query.copies);
  const {
    rules: found,
    stats,
    counts,
  } = await view.answers.later(`review ${key} ${JSON.stringify(question)}`, () =>
    find(call, query),
  );
  const shown = pageOf(found, query);
  const texts = new Map(
    shown.map((rule) => [rule.entry, call.service.reviews.get(cacheKey(call, rule))]),
  );
  const unknown = shown.filter(({ entry }) => !texts.get(entry));
  await compareEach(call, unknown, ({ entry }, _verdict, render) => texts.set(entry, render()));
  return {
    page,
    per_page,
    total: found.length,
    stats,
    rules: new RuleList(
      call,
      [...texts.values()].filter((text) => text !== undefined),
    ),
    counts,
  };
}
