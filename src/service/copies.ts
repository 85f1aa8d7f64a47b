// Finds the copies among a space's custom rules, and records what the user says of them.
import { chunksOf } from '../chunks.ts';
import { MIB } from '../formats/limits.ts';
import { kinshipOf, type Kinship } from '../manage/kinship.ts';
import type { Listing } from '../manage/listing.ts';
import { orRefusal, Refusal } from '../manage/refusal.ts';
import { edited } from '../manage/writes.ts';
import { saysPrebuilt } from '../rule/customized.ts';
import { jsonEqual } from '../rule/json.ts';
import { bodiesAt } from '../store/history.ts';
import { allVendorRules, readCatalog } from '../store/packages.ts';
import { recordedOf, type Recorded } from '../store/rules.ts';
import { linkProblem } from '../upgrade/copies/copy-search.ts';
import { matchOfLink } from '../upgrade/copies/judge-copy.ts';
import { linkOf, withLink, type Link } from '../upgrade/copies/link.ts';
import { Shortlist } from '../upgrade/copies/shortlist.ts';
import { batchSize } from './limits.ts';
import { pace } from './pace.ts';
import { refuseStale } from './rules.ts';
import { cacheKey, type Call } from './service.ts';
import { standingOf } from './standing.ts';
import { Tally } from './tally.ts';
import { everyVersionOf } from './wanted.ts';
import { writeEach } from './writing.ts';

/** Every custom rule of the space, by name. Only those that changed since the last time are looked at. */
export function surveyCopies(call: Call): Promise<Kinship[]> {
  const { service, space } = call;
  return service.turns.take(`copies ${space.id}`, async () => {
    const custom = (await service.views.of(space)).rules.filter(
      ({ listing }) => !saysPrebuilt(listing),
    );
    const found = new Map(
      custom.map((rule) => [rule.entry, service.kinships.get(cacheKey(call, rule))]),
    );
    const unknown = [...found.keys()].filter((entry) => found.get(entry) === undefined);
    for await (const states of groupsOf(call, unknown)) {
      for await (const [entry, kinship] of survey(call, states)) {
        found.set(entry, kinship);
        service.kinships.set(cacheKey(call, { entry }), kinship);
      }
    }
    return [...found.values()]
      .flatMap((kinship) => kinship || [])
      .sort((a, b) => a.name.localeCompare(b.name, 'en'));
  });
}

/** Each group costs one pass over the catalog, so it is as large as memory easily allows. */
const GROUP_CHARACTERS = 32 * MIB;

async function* groupsOf(call: Call, entries: readonly number[]): AsyncGenerator<Recorded[]> {
  const { service, space } = call;
  let [group, size] = [[] as Recorded[], 0];
  for (const chunk of chunksOf(entries, batchSize(call))) {
    for (const row of (await bodiesAt(service.database.reader, space.id, chunk)).values()) {
      group.push(recordedOf(row));
      size += row.body.length;
    }
    await pace();
    if (size < GROUP_CHARACTERS) continue;
    yield group;
    [group, size] = [[], 0];
  }
  yield group;
}

/** A rule that is custom only for want of its package is no copy, and gets `false`. */
async function* survey(
  call: Call,
  states: readonly Recorded[],
): AsyncGenerator<[number, Kinship | false]> {
  const { service, space } = call;
  const db = service.database.reader;
  const shelf = await service.shelf(space.packages);
  const unlinked = states
    .filter(({ rule, said }) => !said?.awaits_package && linkOf(rule) === undefined)
    .map(({ rule }) => rule);
  const shortlist = new Shortlist(unlinked);
  for await (const vendor of unlinked.length > 0
    ? allVendorRules(db, shelf, batchSize(call))
    : []) {
    shortlist.show(vendor);
    await pace();
  }
  const candidates = shortlist.results();
  for (const chunk of chunksOf(states, Math.min(20, batchSize(call)))) {
    const ids = chunk.flatMap(({ rule }) => linkOf(rule)?.rule_id ?? candidates.get(rule) ?? []);
    const catalog = await readCatalog(db, shelf, ids.map(everyVersionOf));
    for (const { entry, rule, said } of chunk) {
      yield [entry, !said?.awaits_package && kinshipOf(rule, candidates.get(rule) ?? [], catalog)];
      await pace();
    }
  }
}

const MAX_ORIGINS = 8;

/** The first few prebuilt rules that have this `rule_id`, or all of these words in their name. */
export async function findOrigins(
  call: Call,
  search: string,
): Promise<Pick<Listing, 'rule_id' | 'name'>[]> {
  const words = search.toLowerCase().split(/\s+/);
  return (await standingOf(call)).offered
    .filter(
      ({ rule_id, name }) =>
        rule_id === search.trim() || words.every((word) => name.toLowerCase().includes(word)),
    )
    .sort((a, b) => a.name.length - b.name.length)
    .slice(0, MAX_ORIGINS)
    .map(({ rule_id, name }) => ({ rule_id, name }));
}

export interface LinkRequest {
  readonly id: string;
  readonly revision?: number | undefined;
  /** Left out, what the rule records is forgotten. */
  readonly origin?: Link | undefined;
}

/** A link with no version gets the one that the rule's content singles out, if any. */
export async function linkCopies(call: Call, requests: readonly LinkRequest[]): Promise<Tally> {
  const tally = new Tally();
  await writeEach(call, { action: 'link' }, requests, async (chunk, batch) => {
    const rules = await batch.rules(
      'id',
      chunk.map(({ id }) => id),
    );
    const writing = await batch.writing(
      chunk.flatMap(({ origin }) => (origin ? everyVersionOf(origin.rule_id) : [])),
    );
    for (const request of chunk) {
      const { id, origin, revision } = request;
      const current = rules.get(id);
      const problem = current && linkProblem(current.rule, origin, writing.catalog);
      if (!current || problem) {
        const refusal = problem ? new Refusal(400, problem) : new Refusal(404, 'Rule not found');
        tally.fail(refusal, { id, name: current?.rule.name });
        continue;
      }
      const named = { id, name: current.rule.name };
      const result = orRefusal(() => {
        refuseStale(current, revision);
        const link = origin && matchOfLink(current.rule, origin, writing.catalog).origin;
        if (jsonEqual(link, linkOf(current.rule))) return undefined;
        return batch.put(edited(current, withLink(current.rule, link), writing), current);
      });
      if (result instanceof Refusal) tally.fail(result, named);
      else if (result === undefined) tally.skipped.push({ ...named, reason: 'RULE_NOT_MODIFIED' });
      else tally.done.push(result);
      await pace();
    }
  });
  return tally;
}

/** Links each copy whose origin is sure. */
export async function linkFoundCopies(call: Call): Promise<Tally> {
  return linkCopies(
    call,
    (await surveyCopies(call)).filter(({ status }) => status === 'found'),
  );
}
