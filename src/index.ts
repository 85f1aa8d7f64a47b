// The library. Whatever is exported here stays for good, so it is little.
export type { RuleFile } from './formats/export-reader.ts';
export { openPackage } from './formats/open-package.ts';
export { readRules } from './formats/read-rules.ts';
export { writeReport } from './formats/report/render.ts';
export { writeRules } from './formats/write-rules.ts';
export { InputError } from './input-error.ts';
export type { DiffOptions } from './merge/compare.ts';
export { diffRule } from './merge/diff-rule.ts';
export type { FieldDiff, RuleDiff } from './merge/diff.ts';
export { checkQuery, type QueryProblem } from './query/check-query.ts';
export type { QueryLanguage } from './query/languages/languages.ts';
export { mergeQuery, type QueryMerge } from './query/merge-query.ts';
export type { Rule } from './rule/rule.ts';
export type { RulePackage } from './upgrade/catalog.ts';
export type { UpgradeOptions } from './upgrade/options.ts';
export type { Resolution } from './upgrade/picks.ts';
export type { Report, RuleReport } from './upgrade/report.ts';
export { reviewRules, upgradeRules, type UpgradeResult } from './upgrade/upgrade-rules.ts';
