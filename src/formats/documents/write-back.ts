// Works out the new text of each file that holds an upgraded rule.
import { groupBy } from '../../group-by.ts';
import { InputError } from '../../input-error.ts';
import { jsonEqual, objectOf, own, type JsonObject } from '../../rule/json.ts';
import { layoutOf } from '../../rule/layout.ts';
import type { Rule } from '../../rule/rule.ts';
import type { RulePackage } from '../../upgrade/catalog.ts';
import { isToml, type InputRule } from '../../upgrade/input.ts';
import type { ReportError, RuleReport } from '../../upgrade/report.ts';
import type { UpgradeResult } from '../../upgrade/upgrade-rules.ts';
import { listed } from '../../wording.ts';
import type { RuleFile, RuleFiles } from '../export-reader.ts';
import { bodyOf } from '../toml/to-rule.ts';
import type { OutputFile } from '../write-files.ts';
import { markedVersion, withVersionMark } from './marks.ts';
import { edited, JSON_DIALECT, TOML } from './dialects.ts';
import { editJsonRules } from './edit-json.ts';
import { TomlPackage, type VendorDocument } from './folder-package.ts';
import type { RuleDocument } from './dialect.ts';
import { inStyleOf, type TextFile } from './text-file.ts';

export interface WriteBack {
  readonly files: readonly OutputFile[];
  /** The rules whose files could not be edited, by `rule_id`. */
  readonly failures: ReadonlyMap<string, ReportError>;
  readonly warnings: readonly string[];
}

interface Run extends RuleFiles {
  readonly packages: readonly TomlPackage[];
  readonly reports: ReadonlyMap<string, RuleReport>;
  /** The lock file's new entries. */
  readonly locked: Map<string, unknown>;
  readonly warnings: string[];
}

export function planWriteBack(
  input: RuleFile & { readonly files: RuleFiles },
  { upgraded, report }: UpgradeResult,
  packages: readonly RulePackage[],
): WriteBack {
  const run: Run = {
    ...input.files,
    packages: packages.filter((source) => source instanceof TomlPackage),
    reports: new Map(report.rules.map((rule) => [rule.rule_id, rule])),
    locked: new Map(),
    warnings: [],
  };
  const files: OutputFile[] = [];
  const failures = new Map<string, ReportError>();
  const write = (file: TextFile, text: string): void => {
    if (text !== file.text) files.push({ path: file.path, chunks: [inStyleOf(file, text)] });
  };
  const changed = input.rules.filter(({ rule }) => upgraded.has(rule.rule_id ?? ''));
  for (const [path = '', entries] of groupBy(changed, ({ file }) => file)) {
    const changes = entries.map((entry) => ({
      entry,
      to: revised(entry, upgraded.get(entry.rule.rule_id ?? '') ?? entry.rule),
    }));
    const [document, json] = [run.documents.get(path), run.texts.get(path)];
    try {
      if (document && changes[0]) write(document, editDocument(document, changes[0].to, run));
      else if (json) write(json, editJsonRules(json, changes));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `${error.problem.reason} ${error.problem.remedy}`;
      for (const { rule } of entries) failures.set(rule.rule_id ?? '', { file: path, message });
    }
  }
  const { lock } = run.repository;
  if (lock && run.locked.size > 0) {
    write(
      lock,
      edited(JSON_DIALECT, lock.path, lock, { ...lock.value, ...Object.fromEntries(run.locked) }),
    );
  }
  return { files, failures, warnings: run.warnings };
}

/** A TOML file's revision stays the one that was pulled, which is what `push` compares. */
function revised({ rule: from, file }: InputRule, to: Rule): Rule {
  return isToml(file) ? { ...to, revision: from.revision } : to;
}

function editDocument(document: RuleDocument, to: Rule, run: Run): string {
  const { dialect, path, rule: from } = document;
  const report = run.reports.get(from.rule_id ?? '');
  const vendorId = report?.origin?.rule_id ?? from.rule_id ?? '';
  const vendor = (version: number | undefined): VendorDocument | undefined =>
    run.packages
      .map((source) => source.documents.get(vendorId))
      .find(
        (found) => dialect === TOML && found !== undefined && (found.rule.version ?? 1) === version,
      );
  const isUpgrade = report?.result === 'upgraded';
  const target = isUpgrade ? vendor(report.to_version) : undefined;
  // With no base, only the user's file says what is theirs.
  const base = isUpgrade && report.has_base_version ? vendor(report.from_version) : undefined;

  const kept: string[] = [];
  const settle = (key: string): 'current' => (kept.push(key), 'current');
  const holdsVersion =
    dialect !== TOML ||
    run.repository.bypassesLock ||
    bodyOf(document.value)?.version !== undefined;
  const change = { from, to: holdsVersion ? to : { ...to, version: from.version }, settle };
  const value = dialect.documentOf(change, {
    base: base?.value,
    current: document.value,
    target:
      base && target && !jsonEqual(base.value, document.value)
        ? withUserKeysOf(base.value, target.value)
        : target?.value,
  });
  if (!holdsVersion) delete (bodyOf(value) === value.rule ? objectOf(value.rule) : value).version;
  const text = edited(dialect, path, document, value, target);
  if (kept.length > 0)
    run.warnings.push(`${path}: you and the vendor both changed ${listed(kept)}. Kept yours.`);
  const moved = layoutOf(from.type).userKeys.filter(
    (key) => key !== 'meta' && !jsonEqual(bodyOf(value)?.[key], bodyOf(document.value)?.[key]),
  );
  if (target && moved.length > 0)
    run.warnings.push(
      `${path}: the file was the vendor's own, so it took the vendor's new ${listed(moved)}.`,
    );
  if (dialect !== TOML || !isUpgrade) return text;

  const isLocked = !holdsVersion && run.repository.lock !== undefined;
  if (isLocked)
    run.locked.set(from.rule_id ?? '', lockEntry(to, report.origin ? undefined : target, run));
  // After a pick, the content may look like an older version's, so the number needs vouching for.
  const needsMark =
    markedVersion(text) !== undefined ||
    !(holdsVersion || isLocked) ||
    (report.picks && from.revision === undefined);
  return needsMark && !report.origin ? withVersionMark(text, report.to_version) : text;
}

/** In a file that the user has touched, `enabled`, actions and the like do not follow the vendor. */
function withUserKeysOf(base: JsonObject, target: JsonObject): JsonObject {
  const { userKeys } = layoutOf(String(bodyOf(target)?.type));
  const keys = Object.fromEntries(userKeys.map((key) => [key, bodyOf(base)?.[key]]));
  return target.rule
    ? { ...target, rule: { ...objectOf(target.rule), ...keys } }
    : { ...target, ...keys };
}

function lockEntry(rule: Rule, target: VendorDocument | undefined, { repository }: Run): unknown {
  const old = objectOf(own(repository.lock?.value ?? {}, rule.rule_id ?? ''));
  const { name, type, version } = rule;
  return target?.locked ?? { rule_name: name, sha256: '', ...old, type, version };
}
