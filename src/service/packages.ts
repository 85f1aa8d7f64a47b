// Adds a package to the catalog.
import { randomUUID } from 'node:crypto';
import { digestOf } from '../digest.ts';
import { openPackage } from '../formats/open-package.ts';
import { InputError } from '../input-error.ts';
import { rebased } from '../manage/held.ts';
import { listingOf, type Listing } from '../manage/listing.ts';
import { excessOf } from '../manage/size.ts';
import { saysCustomized, saysPrebuilt } from '../rule/customized.ts';
import { jsonEqual, listOf, objectOf } from '../rule/json.ts';
import { addPackage, putBodies, type Highest, type NewAsset } from '../store/packages.ts';
import { allSpaces, lockSpace } from '../store/spaces.ts';
import { versionOf, type Asset, type RulePackage } from '../upgrade/catalog.ts';
import { quote } from '../wording.ts';
import { linkCopies } from './copies.ts';
import { pace } from './pace.ts';
import { ecsKey, type Actor, type Service } from './service.ts';
import { baseOf } from './wanted.ts';
import { writeEach } from './writing.ts';

/** What one statement stores of a package, at most. */
const AT_ONCE = { bodies: 200, characters: 8_000_000 };

export interface Loaded {
  readonly isNew: boolean;
  /** By `<rule_id>_<version>`. */
  readonly assets: ReadonlyMap<string, NewAsset>;
}

function highestOf(rule_id: string, asset: Asset): Highest {
  if (asset.kind === 'rule') return { kind: 'rule', listing: listingOf(asset.rule) };
  return { kind: 'stub', listing: { rule_id, version: asset.version }, reason: asset.reason };
}

function refuseLarge(ruleId: string, asset: Asset, body: string): void {
  // A stub is listed whole, with its reason.
  const rule = asset.kind === 'rule' ? asset.rule : { type: '', name: body };
  const excess = excessOf({ ...rule, rule_id: ruleId }, body.length + ruleId.length);
  if (!excess) return;
  throw new InputError({
    code: 'too-large',
    reason: `The package's rule ${quote(ruleId)} ${excess}.`,
    remedy: 'No published package comes near that. Check where this one came from.',
  });
}

/** One at a time, since an archive is inflated in memory. */
export function uploadPackage(
  service: Service,
  bytes: Buffer,
  actor: Actor,
): Promise<Loaded & Pick<RulePackage, 'warnings'>> {
  return service.turns.take('upload', async () => {
    const source = await openPackage(bytes);
    return { ...(await loadPackage(service, source, actor)), warnings: source.warnings };
  });
}

/** The package appears whole or not at all, in the last transaction. Loading it again does no harm. */
export async function loadPackage(
  service: Service,
  source: RulePackage,
  actor: Actor,
): Promise<Loaded> {
  const { database } = service;
  const assets = new Map<string, NewAsset>();
  const highest = new Map<string, NewAsset>();
  const ecs = new Set<string>();
  const bodies = new Map<string, string>();
  let [characters, largest] = [0, 0];
  async function flush(): Promise<void> {
    await database.transaction((db) => putBodies(db, bodies));
    bodies.clear();
    characters = 0;
  }

  for (const [ruleId, asset] of source.assets()) {
    const body = JSON.stringify(asset);
    refuseLarge(ruleId, asset, body);
    const row: NewAsset = { ruleId, version: versionOf(asset), digest: digestOf(body) };
    assets.set(`${ruleId}_${row.version}`, row);
    const rival = highest.get(ruleId);
    if (row.version >= (rival?.version ?? -Infinity)) {
      if (rival) rival.highest = undefined;
      highest.set(ruleId, Object.assign(row, { highest: highestOf(ruleId, asset) }));
    }
    const fields = asset.kind === 'rule' ? listOf(asset.rule.required_fields).map(objectOf) : [];
    for (const field of fields) if (field.ecs === true) ecs.add(ecsKey(field.name, field.type));
    bodies.set(row.digest, body);
    characters += body.length;
    largest = Math.max(largest, body.length);
    if (bodies.size >= AT_ONCE.bodies || characters >= AT_ONCE.characters) await flush();
    await pace();
  }
  await flush();

  const { version } = source;
  const contents = [...assets].map(([name, { digest }]) => name + digest).sort();
  const stamp = { loaded_at: new Date().toISOString(), loaded_by: actor.username };
  const made = {
    version,
    digest: digestOf(JSON.stringify([version, contents])),
    detail: { rules_count: highest.size, ...stamp },
    ecs: [...ecs],
    assets: [...assets.values()],
    largest,
  };
  const isNew = await database.transaction((db) => addPackage(db, made, pace));
  for (const { id } of await allSpaces(database.reader)) await remark(service, id, assets, actor);
  return { isNew, assets };
}

/**
 * A rule that had no base, or differed from the one it had, gets its mark computed again. One that
 * was custom for want of a package becomes prebuilt, and a copy with no base may get one.
 */
async function remark(
  service: Service,
  id: string,
  assets: Loaded['assets'],
  actor: Actor,
): Promise<void> {
  // Taking the lock waits for a write that began before the package was there.
  const space = await service.database.transaction((db) => lockSpace(db, id));
  const { rules } = await service.views.of(space);
  const known = new Set([...assets.values()].map(({ ruleId }) => ruleId));
  const mayChange = (listing: Listing): boolean =>
    saysPrebuilt(listing)
      ? assets.has(`${listing.rule_id}_${listing.version}`) &&
        (saysCustomized(listing) || !objectOf(listing.rule_source).has_base_version)
      : known.has(listing.rule_id);
  const ids = rules.filter(({ listing }) => mayChange(listing)).map((rule) => rule.id);
  const call = { service, space, actor, operationId: randomUUID() };
  await writeEach(call, { action: 'find_base' }, ids, async (chunk, batch) => {
    const found = [...(await batch.rules('id', chunk)).values()];
    const { catalog } = await batch.writing(found.map(baseOf));
    for (const current of found) {
      const base = catalog.base(current.rule);
      const next =
        (saysPrebuilt(current.rule) ? base : current.said?.awaits_package) &&
        rebased(current, base);
      if (next && !jsonEqual(next.rule.rule_source, current.rule.rule_source))
        batch.put(next, current);
    }
  });
  const baseless = rules.flatMap(({ id: rule, listing: { origin, revision } }) =>
    origin && origin.version === undefined && known.has(origin.rule_id)
      ? { id: rule, revision: Number(revision), origin }
      : [],
  );
  await linkCopies({ ...call, operationId: randomUUID() }, baseless);
}
