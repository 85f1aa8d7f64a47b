// Finds the copies among a space's custom rules, and records what the user says of them.
import { chunksOf } from '../chunks.ts';
import { Refusal } from '../manage/refusal.ts';
import { edited } from '../manage/writes.ts';
import { saysPrebuilt } from '../rule/customized.ts';
import { jsonEqual } from '../rule/json.ts';
import { statesAt } from '../store/history.ts';
import { allVendorRules, readCatalog, type Wanted } from '../store/packages.ts';
import type { Recorded } from '../store/rules.ts';
import { linkProblem } from '../upgrade/copies/copy-search.ts';
import { matchOfContent, matchOfLink } from '../upgrade/copies/judge-copy.ts';
import { linkOf, withLink, type Link, type Origin } from '../upgrade/copies/link.ts';
import { Shortlist } from '../upgrade/copies/shortlist.ts';
import { pace } from './pace.ts';
import type { Call } from './service.ts';
import { Tally } from './tally.ts';
import { writeEach } from './writing.ts';

export const COPY_STATUSES = ['found', 'suggested', 'linked', 'refused', 'unmatched'] as const;

/** A custom rule, and what is known of its origin. */
export interface Kinship {
  readonly id: string;
  readonly rule_id: string;
  readonly name: string;
  readonly revision: number;
  readonly status: (typeof COPY_STATUSES)[number];
  readonly origin?: Origin | undefined;
  readonly origin_name?: string | undefined;
  /** The origin's versions in the catalog. */
  readonly origin_versions?: readonly number[] | undefined;
  readonly evidence: readonly string[];
}

function everyVersionOf(rule_id: string): Wanted {
  return { rule_id, versions: ['all'] };
}

/** Every custom rule of the space. */
export async function surveyCopies(call: Call): Promise<readonly Kinship[]> {
  const { service, space } = call;
  const view = await service.views.of(space);
  const slot = view.derive<{ found?: Kinship[] }>(`copies ${space.packages}`, () => ({}));
  const entries = view.rules
    .filter(({ listing }) => !saysPrebuilt(listing))
    .map(({ entry }) => entry);
  return (
    slot.found ??
    service.turns.take(
      `copies ${space.id}`,
      async () => (slot.found ??= await survey(call, entries)),
    )
  );
}

async function survey({ service, space }: Call, entries: readonly number[]): Promise<Kinship[]> {
  const db = service.database.reader;
  const shelf = await service.shelf(space.packages);
  const rules = [...(await statesAt(db, space.id, entries)).values()]
    .filter(({ said }) => !said?.awaits_package)
    .map(({ rule }) => rule);
  const unlinked = rules.filter((rule) => linkOf(rule) === undefined);
  const shortlist = new Shortlist(unlinked);
  for await (const vendor of unlinked.length > 0 ? allVendorRules(db, shelf) : []) {
    shortlist.show(vendor);
    await pace();
  }
  const candidates = shortlist.results();

  const found: Kinship[] = [];
  for (const chunk of chunksOf(rules, 20)) {
    const ids = chunk.flatMap((rule) => linkOf(rule)?.rule_id ?? candidates.get(rule) ?? []);
    const catalog = await readCatalog(db, shelf, ids.map(everyVersionOf));
    for (const rule of chunk) {
      const link = linkOf(rule);
      const match = link
        ? matchOfLink(rule, link, catalog)
        : matchOfContent(rule, candidates.get(rule) ?? [], catalog);
      const guess = match ? (match.isSure ? 'found' : 'suggested') : 'unmatched';
      const { id, rule_id, name, revision } = rule;
      found.push({
        id,
        rule_id,
        name,
        revision,
        status: link === undefined ? guess : link ? 'linked' : 'refused',
        origin: link ?? match?.origin,
        origin_name: match?.name,
        origin_versions: match && [
          ...new Set(catalog.versions(match.origin.rule_id).map(({ version }) => version)),
        ],
        evidence: match?.evidence ?? [],
      });
      await pace();
    }
  }
  return found.sort((a, b) => a.name.localeCompare(b.name, 'en'));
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
      const { id, origin } = request;
      const current = rules.get(id);
      const problem = current && linkProblem(current.rule, origin, writing.catalog);
      const refusal = problem ? new Refusal(400, problem) : staleness(request, current);
      if (refusal || !current) {
        tally.fail(refusal ?? new Refusal(404, 'Rule not found'), { id, name: current?.rule.name });
        continue;
      }
      const link = origin && matchOfLink(current.rule, origin, writing.catalog).origin;
      if (jsonEqual(link, linkOf(current.rule))) tally.skipped.push({ id });
      else
        tally.done.push(batch.put(edited(current, withLink(current.rule, link), writing), current));
      await pace();
    }
  });
  return tally;
}

function staleness({ revision }: LinkRequest, current: Recorded | undefined): Refusal | undefined {
  if (!current || revision === undefined || revision === current.rule.revision) return undefined;
  return new Refusal(409, 'The rule has changed since. Look at it again.');
}

/** Links each copy whose origin is sure. */
export async function linkFoundCopies(call: Call): Promise<Tally> {
  return linkCopies(
    call,
    (await surveyCopies(call)).filter(({ status }) => status === 'found'),
  );
}
