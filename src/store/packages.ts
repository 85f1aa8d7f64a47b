// Every package that was loaded, and every asset in it. Nothing here is ever changed or removed.
import { chunksOf } from '../chunks.ts';
import { groupBy } from '../group-by.ts';
import type { Listing } from '../manage/listing.ts';
import type { StoredRule } from '../rule/rule.ts';
import { withUnsaid } from '../rule/unsaid.ts';
import { storedForm } from '../rule/stored.ts';
import { createCatalog, rank, type Asset, type Catalog, type Source } from '../upgrade/catalog.ts';
import { lockStore, storeState } from './spaces.ts';
import { inChunks, keyOf, type Sql } from './tables.ts';

export interface PackageDetail {
  readonly rules_count: number;
  readonly loaded_at: string;
  readonly loaded_by: string;
}

export interface StoredPackage extends PackageDetail {
  readonly id: number;
  /** Loose assets have none. */
  readonly version: string | undefined;
}

/** A rule's highest version in one package. */
export type Highest =
  | { readonly kind: 'rule'; readonly listing: Listing }
  | {
      readonly kind: 'stub';
      readonly listing: Pick<Listing, 'rule_id' | 'version'>;
      readonly reason?: string | undefined;
    };

export interface NewAsset {
  readonly ruleId: string;
  readonly version: number;
  readonly digest: string;
  highest?: Highest | undefined;
}

/** A body that no package names yet is unseen, so these may be stored ahead of the package. */
export async function putBodies(db: Sql, bodies: ReadonlyMap<string, string>): Promise<void> {
  // One order for all writers, so that two of them cannot wait for each other.
  const rows = [...bodies.keys()]
    .sort()
    .map((digest) => ({ digest, body: bodies.get(digest) ?? '' }));
  if (rows.length === 0) return;
  await db
    .insertInto('asset_bodies')
    .values(rows)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

export interface NewPackage {
  readonly version: string | undefined;
  readonly digest: string;
  readonly detail: PackageDetail;
  readonly ecs: readonly string[];
  readonly assets: readonly NewAsset[];
  /** The length of its longest body. */
  readonly largest: number;
}

/** False if the very same package is there already. `pause` is called between statements. */
export async function addPackage(
  db: Sql,
  { version, digest, detail, ecs, assets, largest }: NewPackage,
  pause: () => Promise<void>,
): Promise<boolean> {
  await lockStore(db);
  const known = await db.selectFrom('packages').select('id').where('digest', '=', digest).execute();
  if (known.length > 0) return false;
  const state = await storeState(db);
  const id = state.packages + 1;
  const texts = { detail: JSON.stringify(detail), ecs: JSON.stringify(ecs) };
  await db
    .insertInto('packages')
    .values({ id, version: version ?? null, digest, ...texts })
    .execute();
  for (const chunk of chunksOf(assets)) {
    const rows = chunk.map((asset) => ({
      rule_key: keyOf(asset.ruleId),
      version: String(asset.version),
      package: id,
      digest: asset.digest,
      listing: asset.highest ? JSON.stringify(asset.highest) : null,
    }));
    await db.insertInto('assets').values(rows).execute();
    await pause();
  }
  await db
    .updateTable('store')
    .set({ packages: id, largest: Math.max(largest, state.largest) })
    .execute();
  return true;
}

/** Fleet's ids of a package's assets. */
export async function assetIds(db: Sql, id: number): Promise<string[]> {
  const rows = await db
    .selectFrom('assets')
    .select(['rule_key', 'version', 'listing'])
    .where('package', '=', id)
    .execute();
  const ruleIds = new Map(
    rows.flatMap(({ rule_key, listing }) =>
      listing ? [[rule_key, (JSON.parse(listing) as Highest).listing.rule_id] as const] : [],
    ),
  );
  return rows.map(({ rule_key, version }) => `${ruleIds.get(rule_key)}_${version}`).sort();
}

/** The catalog at one moment, as far as it is kept in memory. */
export interface Shelf {
  /** In the order in which they were loaded. */
  readonly packages: readonly StoredPackage[];
  /** By rule_id: the target, or the stub of a retired rule. */
  readonly latest: ReadonlyMap<string, Highest & { readonly package: number }>;
  readonly ecs: ReadonlySet<string>;
}

/** The shelf as it was when the catalog had `count` packages. */
export async function readShelf(db: Sql, count: number): Promise<Shelf> {
  const rows = await db
    .selectFrom('packages')
    .selectAll()
    .where('id', '<=', count)
    .orderBy('id')
    .execute();
  const packages = rows.map(({ id, version, detail }) => ({
    id,
    version: version ?? undefined,
    ...(JSON.parse(detail) as PackageDetail),
  }));
  const latest = new Map<string, Highest & { package: number }>();
  for (const { id } of rank(packages).targetSources) {
    const found = await db
      .selectFrom('assets')
      .select('listing')
      .where('package', '=', id)
      .where('listing', 'is not', null)
      .$narrowType<{ listing: string }>()
      .execute();
    for (const { listing } of found) {
      const highest = JSON.parse(listing) as Highest;
      const { rule_id, version } = highest.listing;
      if (version > (latest.get(rule_id)?.listing.version ?? -Infinity)) {
        latest.set(rule_id, { ...highest, package: id });
      }
    }
  }
  return { packages, latest, ecs: new Set(rows.flatMap(({ ecs }) => JSON.parse(ecs) as string[])) };
}

/** The versions of a rule that will be asked for. */
export interface Wanted {
  readonly rule_id: string;
  readonly versions: readonly (number | 'latest' | 'all')[];
}

/** The core's catalog, with no more in it than is wanted. */
export async function readCatalog(
  db: Sql,
  shelf: Shelf,
  wanted: readonly Wanted[],
): Promise<Catalog> {
  const rows = await inChunks(
    wanted.map(({ rule_id }) => keyOf(rule_id)),
    (keys) =>
      db
        .selectFrom('assets')
        .select(['rule_key', 'version', 'package', 'digest'])
        .where('rule_key', 'in', keys)
        .where('package', '<=', shelf.packages.length)
        .execute(),
  );
  const asked = new Set(
    wanted.flatMap(({ rule_id, versions }) =>
      versions.map((version) => {
        const number = version === 'latest' ? shelf.latest.get(rule_id)?.listing.version : version;
        return `${keyOf(rule_id)} ${number}`;
      }),
    ),
  );
  const needed = rows.filter((row) =>
    [row.version, 'all'].some((version) => asked.has(`${row.rule_key} ${version}`)),
  );
  const assetOf = await readAssets(
    db,
    needed.map(({ digest }) => digest),
  );
  const digests = new Map(
    needed.map((row) => [`${row.package} ${row.rule_key} ${row.version}`, row.digest]),
  );
  const known = groupBy(rows, (row) => `${row.package} ${row.rule_key}`);

  const sources = shelf.packages.map(({ id, version }): Source => {
    const find: Source['find'] = (ruleId, number) =>
      assetOf(digests.get(`${id} ${keyOf(ruleId)} ${number}`));
    return {
      version,
      find,
      has: (ruleId) => known.has(`${id} ${keyOf(ruleId)}`),
      versions: (ruleId) =>
        (known.get(`${id} ${keyOf(ruleId)}`) ?? [])
          .map((row) => Number(row.version))
          .sort((a, b) => a - b),
      latest(ruleId) {
        const highest = shelf.latest.get(ruleId);
        return highest?.package === id ? find(ruleId, highest.listing.version) : undefined;
      },
      isDamaged: () => false,
    };
  });
  return createCatalog(sources);
}

/** The numbers of these rules' versions, in any package. */
export async function readVersions(
  db: Sql,
  ruleIds: readonly string[],
): Promise<(ruleId: string) => number[]> {
  const rows = await inChunks(ruleIds.map(keyOf), (keys) =>
    db.selectFrom('assets').select(['rule_key', 'version']).where('rule_key', 'in', keys).execute(),
  );
  const byKey = groupBy(rows, ({ rule_key }) => rule_key);
  return (ruleId) => (byKey.get(keyOf(ruleId)) ?? []).map(({ version }) => Number(version));
}

/** Every version of every rule, read a few at a time. */
export async function* allVendorRules(
  db: Sql,
  shelf: Shelf,
  atOnce: number,
): AsyncGenerator<StoredRule> {
  const rows = await db
    .selectFrom('assets')
    .select('digest')
    .distinct()
    .where('package', '<=', shelf.packages.length)
    .orderBy('digest')
    .execute();
  for (const digests of chunksOf(
    rows.map(({ digest }) => digest),
    atOnce,
  )) {
    const assetOf = await readAssets(db, digests);
    for (const asset of digests.map(assetOf)) if (asset?.kind === 'rule') yield asset.rule;
  }
}

/** Each is parsed when it is first asked for. */
async function readAssets(
  db: Sql,
  digests: readonly string[],
): Promise<(digest: string | undefined) => Asset | undefined> {
  const rows = await inChunks(digests, (chunk) =>
    db.selectFrom('asset_bodies').selectAll().where('digest', 'in', chunk).execute(),
  );
  const assets = new Map<string | undefined, string | Asset>(
    rows.map((row) => [row.digest, row.body]),
  );
  return (digest) => {
    const found = assets.get(digest);
    if (typeof found !== 'string') return found;
    const parsed = JSON.parse(found) as Asset;
    const asset =
      parsed.kind === 'rule'
        ? { ...parsed, rule: withUnsaid(storedForm(parsed.rule), parsed.unsaid) }
        : parsed;
    assets.set(digest, asset);
    return asset;
  };
}
