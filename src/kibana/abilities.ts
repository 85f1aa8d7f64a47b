// What a Kibana lets us do with its prebuilt rules. Finding that out writes nothing.
import { PACKAGE_NAME } from '../formats/manifest.ts';
import { listOf, objectOf } from '../rule/json.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import type { Kibana } from './client.ts';
import { FLEET, PREBUILT, RULES } from '../manage/kibana-paths.ts';

export interface Abilities {
  /** Its version, if that is too old for prebuilt rules to be written at all. */
  readonly tooOld?: string;
  readonly hasInternalRoutes: boolean;
  /** Whether its licence allows customized prebuilt rules. */
  readonly mayCustomize: boolean;
}

/** `sample` is one of its prebuilt rules. */
export async function abilitiesOf(kibana: Kibana, sample: Rule | undefined): Promise<Abilities> {
  const version = String(
    objectOf((await kibana.send('/api/status', { isGlobal: true })).body.version).number,
  );
  const [major = NaN, minor = 0] = version.split('.').map(Number);
  if (major < 8 || (major === 8 && minor < 18))
    return { tooOld: version, hasInternalRoutes: false, mayCustomize: false };

  // A revision that no rule has, in case `dry_run` is ever ignored.
  const rules = [
    { rule_id: sample?.rule_id ?? 'none', revision: 2 ** 31 - 1, version: sample?.version ?? 1 },
  ];
  const body = { mode: 'SPECIFIC_RULES', pick_version: 'MERGED', dry_run: true, rules };
  const { status, message } = await kibana.send(`${PREBUILT}/upgrade/_perform`, {
    method: 'POST',
    body,
  });
  if (status === 200 || message.includes("'TARGET'"))
    return { hasInternalRoutes: true, mayCustomize: status === 200 };

  if (!sample) return { hasInternalRoutes: false, mayCustomize: false };
  const path = `${RULES}/_bulk_action?dry_run=true`;
  const edit = {
    action: 'edit',
    ids: [sample.id],
    edit: [{ type: 'add_tags', value: ['rulegraft dry run'] }],
  };
  const reply = await kibana.send(path, { method: 'POST', body: edit });
  if (reply.status === 403) throw kibana.failure(path, reply);
  return { hasInternalRoutes: false, mayCustomize: reply.status === 200 };
}

const PAGE = 500;

/** The newest version that Kibana's package has of each rule with an update, by `rule_id`. */
export async function targetsOf(kibana: Kibana): Promise<Map<string, StoredRule>> {
  const targets = new Map<string, StoredRule>();
  for (let page = 1; ; page++) {
    const { rules, total } = await kibana.call(`${PREBUILT}/upgrade/_review`, {
      method: 'POST',
      body: { page, per_page: PAGE },
    });
    const known = targets.size;
    for (const entry of listOf(rules).map(objectOf))
      targets.set(String(entry.rule_id), storedForm(objectOf(entry.target_rule)));
    if (targets.size === known || targets.size >= Number(total)) return targets;
  }
}

const FLEET_PACKAGE = `${FLEET}/${PACKAGE_NAME}`;

export async function hasNewerPackage(kibana: Kibana): Promise<boolean> {
  const { installationInfo, latestVersion } = objectOf(
    (await kibana.send(FLEET_PACKAGE)).body.item,
  );
  return latestVersion !== undefined && latestVersion !== objectOf(installationInfo).version;
}

/** Returns why it failed, if it did. Installing twice does no harm, and changes no rule. */
export async function updatePackage(kibana: Kibana): Promise<string | undefined> {
  const { status, message } = await kibana.send(FLEET_PACKAGE, { method: 'POST', body: {} });
  return status === 200
    ? undefined
    : `Kibana could not update its package (status ${status}). ${message}`.trim();
}
