import { chunksOf } from '../chunks.ts';
import { kqlFilter, type KqlFilter } from '../manage/kql-filter.ts';
import { pageOf, sorted, sortKeyOf, tagsOf, type Paging, type Sort } from '../manage/listing.ts';
import { Refusal } from '../manage/refusal.ts';
import { statesAt } from '../store/history.ts';
import type { Listed } from '../store/rules.ts';
import { batchSize, MAX_RULES } from './limits.ts';
import { pace } from './pace.ts';
import { RuleList } from './rule-list.ts';
import type { Call } from './service.ts';

/** The rules that pass a test. Whole rules are read only if their listings are not enough. */
export async function matching<T extends Listed>(
  call: Call,
  rules: readonly T[],
  { test, isListed }: KqlFilter,
): Promise<T[]> {
  const { service, space } = call;
  const found: T[] = [];
  for (const chunk of chunksOf(rules, batchSize(call))) {
    const states = isListed
      ? undefined
      : await statesAt(
          service.database.reader,
          space.id,
          chunk.map(({ entry }) => entry),
        );
    found.push(...chunk.filter(({ entry, listing }) => test(states?.get(entry)?.rule ?? listing)));
    await pace();
  }
  return found;
}

export async function rulesMatching(
  call: Call,
  filter = '',
  sort?: Sort,
): Promise<readonly Listed[]> {
  const test = kqlFilter(filter);
  const view = await call.service.views.of(call.space);
  const rules = sort
    ? view.answers.of(`sorted ${sort.field} ${sort.order}`, () =>
        sorted(view.rules, [sort], ({ listing }, field) => sortKeyOf(listing, field)),
      )
    : view.rules;
  if (filter.trim() === '') return rules;
  return view.answers.later(`found ${JSON.stringify([sort, filter])}`, () =>
    matching(call, rules, test),
  );
}

export interface FindQuery extends Paging {
  readonly filter?: string | undefined;
  readonly sort_field?: string | undefined;
  readonly sort_order?: Sort['order'] | undefined;
}

export async function findRules(
  call: Call,
  query: FindQuery,
): Promise<{ page: number; perPage: number; total: number; data: RuleList }> {
  const { page, per_page, filter, sort_field: field, sort_order: order } = query;
  if ((field === undefined) !== (order === undefined)) {
    const message = 'when "sort_order" and "sort_field" must exist together or not at all';
    throw new Refusal(400, message, 'checks');
  }
  if (page * per_page > MAX_RULES) {
    throw new Refusal(
      400,
      `page times per_page must be at most ${MAX_RULES}. Narrow the filter instead.`,
    );
  }
  const rules = await rulesMatching(call, filter, field && order ? { field, order } : undefined);
  const entries = pageOf(rules, query).map(({ entry }) => entry);
  return { page, perPage: per_page, total: rules.length, data: new RuleList(call, entries) };
}

export async function allTags({ service, space }: Call): Promise<string[]> {
  const view = await service.views.of(space);
  return view.facts.of('tags', () => tagsOf(view.rules.map(({ listing }) => listing)));
}
