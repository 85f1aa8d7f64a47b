// What `review` and `upgrade` share: read, work out the upgrade, write the reports.
import type { RuleFile } from '../formats/export-reader.ts';
import { memoryGuard } from '../formats/memory.ts';
import { readResolutions } from '../formats/read-resolutions.ts';
import { rendererFor, reportFile } from '../formats/report/render.ts';
import type { OutputFile } from '../formats/write-files.ts';
import type { RulePackage } from '../upgrade/catalog.ts';
import { missingBases, type MissingBase } from '../upgrade/missing-bases.ts';
import type { UpgradeOptions } from '../upgrade/options.ts';
import type { Report } from '../upgrade/report.ts';
import { upgradeRules, type UpgradeResult } from '../upgrade/upgrade-rules.ts';
import { EXIT } from './exit-codes.ts';
import type { ReviewFlags } from './flags.ts';
import { readInput } from './input.ts';
import { Packages } from './packages.ts';
import { overlapWarning } from './paths.ts';
import { Progress } from './progress.ts';

export interface Job extends UpgradeResult {
  readonly file: RuleFile;
  readonly packages: readonly RulePackage[];
}

export async function runJob(rules: string, flags: ReviewFlags): Promise<Job> {
  // A mistyped report name is refused before any long work.
  for (const path of flags.report ?? []) rendererFor(path);
  const progress = new Progress();
  const packages = new Packages(flags, progress);
  try {
    const { strategy, pick, onConflict, typeChanges, copies } = flags;
    let checkMemory: (() => void) | undefined;
    const options: UpgradeOptions = {
      strategy,
      pick,
      onConflict,
      typeChanges,
      copies,
      links: flags.link && Object.fromEntries(flags.link),
      resolutions: flags.resolutions === undefined ? [] : await readResolutions(flags.resolutions),
      ruleIds: flags.rule,
      tags: flags.tag,
      enabledOnly: flags.enabled,
      onProgress(done, total) {
        progress.count('Comparing rules', done, total);
        // Reading is no step of this work, and must not count as one.
        (checkMemory ??= memoryGuard(rules))();
      },
    };
    progress.step(`Reading ${rules}`);
    const file = await readInput(rules, flags);
    await packages.open();
    const overlap = overlapWarning(rules, flags);
    let { report, upgraded } = upgradeRules(file, packages.sources, options);
    if (await packages.addBases(missingIn(report, packages.sources))) {
      ({ report, upgraded } = upgradeRules(file, packages.sources, options));
    }
    const warnings = [...report.warnings, ...packages.warnings, ...overlap];
    return { report: { ...report, warnings }, upgraded, file, packages: packages.sources };
  } finally {
    progress.clear();
    if (!flags.json) for (const note of packages.notes) console.error(note);
    await packages.close();
  }
}

function missingIn({ rules }: Report, packages: readonly RulePackage[]): MissingBase[] {
  const updates = rules
    .filter((rule) => !rule.has_base_version)
    .map(({ rule_id, origin, from_version, is_customized }) => ({
      rule_id,
      origin,
      version: from_version,
      isTuned: is_customized,
    }));
  return missingBases(updates, (ruleId) => packages.flatMap((source) => source.versions(ruleId)));
}

export function reportFiles(
  report: Report,
  flags: ReviewFlags,
  isReview: boolean,
): Promise<OutputFile[]> {
  return Promise.all((flags.report ?? []).map((path) => reportFile(path, report, isReview)));
}

export function exitCodeOf({ summary }: Report): number {
  return summary.skipped + summary.failed > 0 ? EXIT.undecided : EXIT.done;
}
