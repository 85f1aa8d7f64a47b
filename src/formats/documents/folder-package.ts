// A folder of the vendor's TOML rules as a package. It has no release number, so of two folders
// each rule's higher version is the target.
import { InputError } from '../../input-error.ts';
import { objectOf, own, type JsonObject } from '../../rule/json.ts';
import { unsaidKeys } from '../../rule/unsaid.ts';
import { counted } from '../../wording.ts';
import { AssetIndex } from '../asset-index.ts';
import { parseVendorRule, type ParsedAsset } from '../assets.ts';
import { TOML } from './dialects.ts';
import type { RuleDocument } from './dialect.ts';
import { dialectOf } from './read-documents.ts';
import { findRepository } from './repository.ts';
import { ruleDocument } from './rule-document.ts';
import { readText } from './text-file.ts';

export interface VendorDocument extends RuleDocument {
  /** Its entry in the folder's lock file. */
  readonly locked: unknown;
}

export class TomlPackage extends AssetIndex {
  readonly documents = new Map<string, VendorDocument>();
}

/** Undefined if the folder has no TOML rule. */
export function openTomlFolder(folder: string): TomlPackage | undefined {
  const { paths, lock } = findRepository(folder);
  const source = new TomlPackage(folder);
  let unnumbered = 0;
  for (const path of paths.filter((each) => dialectOf(each) === TOML)) {
    let text = '';
    try {
      const file = readText(path);
      text = file.text;
      const document = ruleDocument(file, TOML, lock);
      const { maturity = 'production' } = objectOf(document?.value.metadata);
      if (!document || !(maturity === 'production' || document.isDeprecated)) continue;
      const ruleId = document.rule.rule_id ?? '';
      if (document.numbering === 'none') unnumbered++;
      source.add(assetOf(document), path);
      source.documents.set(ruleId, { ...document, locked: own(lock?.value ?? {}, ruleId) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { line, reason } = error.problem;
      source.add({ problem: reason }, line === undefined ? path : `${path}:${line}`);
      source.markDamaged(/^rule_id *= *["']([^"'\n]+)/m.exec(text)?.[1] ?? '');
    }
  }
  if (unnumbered > 0 && !lock) {
    source.warnings.push(
      `${folder}: ${counted(unnumbered, 'rule has', 'rules have')} no version, and so count as version 1. Put that release's version.lock.json into the folder.`,
    );
  }
  return source.isEmpty ? undefined : source;
}

/** A retired rule is numbered one above its last version, as a package's stub is. */
function assetOf({ rule, value, isDeprecated }: RuleDocument): ParsedAsset {
  const version = rule.version ?? 1;
  const { deprecated_reason } = objectOf(value.metadata);
  const stub: JsonObject = { deprecated: true, deprecated_reason, version: version + 1 };
  const parsed = parseVendorRule({ ...rule, version, ...(isDeprecated && stub) });
  if (parsed.problem !== undefined || parsed.asset.kind !== 'rule') return parsed;
  return { ...parsed, asset: { ...parsed.asset, unsaid: unsaidKeys(rule) } };
}
