// How a space's rules stand against the catalog, by their listings alone.
import { tagsOf, type Listing } from '../manage/listing.ts';
import { saysPrebuilt } from '../rule/customized.ts';
import type { Shelf } from '../store/packages.ts';
import type { Listed } from '../store/rules.ts';
import { lineageOf } from '../upgrade/installed.ts';
import type { Call } from './service.ts';
import type { View } from './views.ts';

export interface Standing {
  /** Tells it from the view's other standings. */
  readonly key: string;
  readonly view: View;
  readonly shelf: Shelf;
  readonly prebuilt: readonly Listed[];
  readonly upgradable: readonly Listed[];
  readonly upgradableTags: readonly string[];
  readonly deprecated: readonly Listed[];
  /** Every rule that has a target. */
  readonly offered: readonly Listing[];
  readonly installable: readonly Listing[];
}

/** With `copies`, linked copies are among the upgradable rules. */
export async function standingOf({ service, space }: Call, copies = false): Promise<Standing> {
  const [view, shelf] = await Promise.all([service.views.of(space), service.shelf(space.packages)]);
  const key = `standing ${space.packages} ${copies}`;
  return view.facts.of(key, () => {
    const { latest } = shelf;
    const prebuilt = view.rules.filter(({ listing }) => saysPrebuilt(listing));
    const upgradable = view.rules.filter(({ listing }) => {
      if (!saysPrebuilt(listing) && !(copies && listing.origin)) return false;
      const { rule_id, version } = lineageOf(listing, listing.origin);
      const target = latest.get(rule_id);
      return target?.kind === 'rule' && target.listing.version > version;
    });
    const taken = new Set(view.rules.map(({ listing }) => listing.rule_id));
    const offered = [...latest.values()]
      .flatMap((target) => (target.kind === 'rule' ? target.listing : []))
      .sort((a, b) => (a.rule_id < b.rule_id ? -1 : 1));
    return {
      key,
      view,
      shelf,
      prebuilt,
      upgradable,
      upgradableTags: tagsOf(upgradable.map(({ listing }) => listing)),
      deprecated: prebuilt.filter(({ listing }) => latest.get(listing.rule_id)?.kind === 'stub'),
      offered,
      installable: offered.filter(({ rule_id }) => !taken.has(rule_id)),
    };
  });
}

export async function prebuiltStatus(call: Call, copies?: boolean): Promise<object> {
  const standing = await standingOf(call, copies);
  return {
    stats: {
      num_prebuilt_rules_installed: standing.prebuilt.length,
      num_prebuilt_rules_to_install: standing.installable.length,
      num_prebuilt_rules_to_upgrade: standing.upgradable.length,
      num_prebuilt_rules_total_in_package: standing.offered.length,
      num_prebuilt_rules_deprecated: standing.deprecated.length,
    },
    aggregated_fields: { upgradeable_rules: { tags: standing.upgradableTags } },
  };
}

export async function legacyStatus(call: Call): Promise<object> {
  const { view, prebuilt, installable, upgradable } = await standingOf(call);
  return {
    rules_custom_installed: view.rules.length - prebuilt.length,
    rules_installed: prebuilt.length,
    rules_not_installed: installable.length,
    rules_not_updated: upgradable.length,
    timelines_installed: 0,
    timelines_not_installed: 0,
    timelines_not_updated: 0,
  };
}

const MAX_DEPRECATED = 200;

export async function reviewDeprecated(call: Call, ids?: readonly string[]): Promise<object> {
  const { deprecated, shelf } = await standingOf(call);
  const wanted = ids && new Set(ids);
  const rules = deprecated
    .filter(({ id }) => wanted?.has(id) ?? true)
    .slice(0, MAX_DEPRECATED)
    .map(({ id, listing: { rule_id, name } }) => {
      const stub = shelf.latest.get(rule_id);
      return {
        id,
        rule_id,
        name,
        deprecated_reason: stub?.kind === 'stub' ? stub.reason : undefined,
      };
    });
  return { rules };
}
