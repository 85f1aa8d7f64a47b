// The vendor's rules that a space does not have yet: their review, and their installation.
import { randomUUID } from 'node:crypto';
import { chunksOf } from '../chunks.ts';
import {
  countsOf,
  pageOf,
  sorted,
  sortKeyOf,
  tagsOf,
  type Paging,
  type Sort,
} from '../manage/listing.ts';
import { orRefusal, Refusal } from '../manage/refusal.ts';
import { installable } from '../manage/review.ts';
import { facetOf, installSelection, type InstallQuery } from '../manage/selection.ts';
import { installed } from '../manage/writes.ts';
import { readCatalog } from '../store/packages.ts';
import { batchSize } from './limits.ts';
import { pace } from './pace.ts';
import { RuleList } from './rule-list.ts';
import { showingNow, type Call } from './service.ts';
import { standingOf } from './standing.ts';
import { Tally } from './tally.ts';
import { writeEach } from './writing.ts';

export interface ReviewQuery extends Paging {
  readonly sort: readonly Sort[];
  readonly aggregations?: { readonly counts?: readonly string[] | undefined } | undefined;
}

export async function reviewInstallation(
  call: Call,
  query: ReviewQuery & InstallQuery,
): Promise<object> {
  const { page, per_page, sort, aggregations } = query;
  const isSelected = installSelection(query);
  const { installable: all, shelf } = await standingOf(call);
  const found = sorted(all.filter(isSelected), sort, sortKeyOf);
  const shown = pageOf(found, query).map(({ rule_id, version }) => ({
    rule_id,
    versions: [version],
  }));
  const showing = showingNow(shelf);
  const texts: Buffer[] = [];
  for (const chunk of chunksOf(shown, batchSize(call))) {
    const catalog = await readCatalog(call.service.database.reader, shelf, chunk);
    for (const latest of chunk.map(({ rule_id }) => catalog.latest(rule_id))) {
      if (latest.kind !== 'target') continue;
      texts.push(Buffer.from(JSON.stringify(installable(latest.rule, randomUUID(), showing))));
    }
    await pace();
  }
  return {
    page,
    per_page,
    total: found.length,
    stats: { num_rules_to_install: all.length, tags: tagsOf(all) },
    rules: new RuleList(call, texts),
    counts: aggregations?.counts && countsOf(found, aggregations.counts, facetOf),
  };
}

interface Asked {
  readonly rule_id: string;
  readonly version: number;
}

/** With no rules named, every one that is installable. */
export async function install(call: Call, named?: readonly Asked[]): Promise<Tally> {
  const tally = new Tally();
  const asked = named ?? (await standingOf(call)).installable;
  await writeEach(call, { action: 'install' }, asked, async (chunk, batch) => {
    const present = new Set(
      (
        await batch.rules(
          'rule_id',
          chunk.map(({ rule_id }) => rule_id),
        )
      ).keys(),
    );
    const writing = await batch.writing(
      chunk.map(({ rule_id, version }) => ({ rule_id, versions: [version] })),
    );
    for (const { rule_id, version } of chunk) {
      if (present.has(rule_id)) {
        tally.skipped.push({ rule_id, reason: 'ALREADY_INSTALLED' });
        continue;
      }
      const asset = writing.catalog.target(rule_id, version);
      const held = asset
        ? orRefusal(() => installed(asset, writing))
        : new Refusal(404, `Rule with ID "${rule_id}" and version "${version}" not found`);
      if (held instanceof Refusal) {
        tally.fail(held, { rule_id, name: asset?.name });
        continue;
      }
      tally.done.push(batch.put(held));
      present.add(rule_id);
      await pace();
    }
  });
  return tally;
}
