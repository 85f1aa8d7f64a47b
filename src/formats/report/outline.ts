// What every report for people says, and in which order. The formats only lay it out.
import type { FieldDiff } from '../../merge/diff.ts';
import { counted, digits, listed } from '../../wording.ts';
import type { FieldPick } from '../../upgrade/picks.ts';
import type { CopyReport, Report, RuleReport } from '../../upgrade/report.ts';

export interface Tally {
  readonly count: number;
  readonly label: string;
  readonly tone: 'good' | 'wait' | 'bad' | 'plain';
}

export interface Section {
  readonly id:
    | 'waiting'
    | 'retyped'
    | 'failed'
    | 'overwritten'
    | 'picked'
    | 'look'
    | 'merged'
    | 'kept'
    | 'plain';
  readonly title: string;
  readonly rules: readonly RuleReport[];
}

export interface CopyList {
  readonly id: 'copies' | 'suggestions';
  readonly title: string;
  readonly advice: string;
  readonly copies: readonly CopyReport[];
}

export interface Outline {
  readonly headline: string;
  readonly tallies: readonly Tally[];
  /** Each rule with an update is in exactly one. None is empty. */
  readonly sections: readonly Section[];
  /** Tuned rules first. */
  readonly withoutBase: readonly RuleReport[];
  readonly copyLists: readonly CopyList[];
}

export const ADVICE = {
  withoutBase:
    'The vendor version that these rules came from is unknown or in none of the packages, so your tuning cannot be told from what the vendor changed. Add the older package that they were installed from, with another --package.',
  retired: 'The newest package no longer has these rules. They are left as they are.',
  copies:
    'With --copies, these are upgraded like any rule and stay custom. If one is no copy: --link RULE_ID=none',
  suggestions:
    'These are not upgraded. To confirm one: --copies --link RULE_ID=ORIGIN_ID. To refuse it: --copies --link RULE_ID=none',
  errors: 'Each of these is left as it stood.',
} as const;

const TITLES: Readonly<Record<Section['id'], string>> = {
  waiting: 'Waiting for a decision on a conflict',
  retyped: 'Waiting for a decision on a new rule type',
  failed: 'Could not be upgraded',
  overwritten: 'Tuning overwritten',
  picked: 'Upgraded, as you picked',
  look: 'Upgraded, but worth a look',
  merged: "Upgraded, with your tuning and the vendor's change merged",
  kept: 'Upgraded, with your tuning kept',
  plain: 'Upgraded, not tuned',
};

/** A value that the user wrote by hand is theirs, even if nothing shows that it holds the old. */
function lostFields({ overwritten, picks }: RuleReport): string[] {
  return overwritten.filter((name) => picks?.[name]?.pick_version !== 'RESOLVED');
}

function sectionOf(rule: RuleReport): Section['id'] {
  if (rule.result === 'failed') return 'failed';
  if (rule.result === 'skipped') return rule.undecided?.includes('type') ? 'retyped' : 'waiting';
  if (lostFields(rule).length > 0) return 'overwritten';
  if (rule.picks) return 'picked';
  if (warningsOf(rule).length > 0) return 'look';
  if (mergesOf(rule).length > 0) return 'merged';
  return rule.is_customized ? 'kept' : 'plain';
}

/** `isReview` words the summary for a run that wrote nothing. */
export function outlineOf(report: Report, isReview: boolean): Outline {
  const { summary, rules, retired, copies, suggestions } = report;
  const places = rules.map(sectionOf);
  const sections = (Object.keys(TITLES) as Section['id'][])
    .map((id) => ({
      id,
      title: isReview ? TITLES[id].replace('Upgraded', 'Ready') : TITLES[id],
      rules: rules.filter((_, index) => places[index] === id),
    }))
    .filter((section) => section.rules.length > 0);
  const withoutBase = rules
    .filter((rule) => !rule.has_base_version)
    .sort((a, b) => Number(b.is_customized) - Number(a.is_customized));
  const overwritten = rules.filter((rule) => lostFields(rule).length > 0).length;
  const kept = rules.filter(
    (rule) => rule.result === 'upgraded' && rule.is_customized && rule.overwritten.length === 0,
  ).length;
  const done = isReview ? 'ready to upgrade' : 'upgraded';

  const always: Tally[] = [
    {
      count: summary.upgraded,
      label: kept > 0 ? `${done}, ${digits(kept)} of them with your tuning kept` : done,
      tone: 'good',
    },
    { count: summary.skipped, label: 'waiting for a decision', tone: 'wait' },
  ];
  const ifAny: Tally[] = [
    { count: overwritten, label: 'with tuning overwritten', tone: 'bad' },
    { count: summary.failed, label: 'could not be read or upgraded', tone: 'bad' },
    { count: withoutBase.length, label: 'with no base in the packages', tone: 'plain' },
    { count: retired.length, label: 'retired by the vendor, left alone', tone: 'plain' },
    {
      count: copies.length,
      label: `${copies.length === 1 ? 'copy of a prebuilt rule' : 'copies of prebuilt rules'} found`,
      tone: 'plain',
    },
    {
      count: suggestions.length,
      label: suggestions.length === 1 ? 'possible copy' : 'possible copies',
      tone: 'plain',
    },
  ];
  return {
    headline: `${counted(summary.rules, 'rule')} read, ${counted(summary.updates, 'update')}`,
    tallies: [...always, ...ifAny.filter(({ count }) => count > 0)],
    sections,
    withoutBase,
    copyLists: [
      { id: 'copies', title: 'Copies', advice: ADVICE.copies, copies },
      {
        id: 'suggestions',
        title: 'Possible copies',
        advice: ADVICE.suggestions,
        copies: suggestions,
      },
    ],
  };
}

/** Where a copy comes from, and what shows it. */
export function originOf({ origin, origin_name, evidence }: CopyReport): string {
  const version = origin.version === undefined ? 'version unknown' : `version ${origin.version}`;
  return [`From ${origin_name} (\`${origin.rule_id}\`), ${version}.`, ...evidence].join(' ');
}

/** The version that a rule with no base came from. */
export function missingVersionOf({ origin, from_version, is_customized }: RuleReport): string {
  const version =
    origin && origin.version === undefined ? 'version unknown' : `version ${from_version}`;
  return `${version}${origin ? ', a copy' : is_customized ? ', tuned' : ''}`;
}

export function versionsOf({ origin, from_version, to_version }: RuleReport): string {
  return `${origin ? (origin.version ?? '?') : from_version} → ${to_version}`;
}

/** The fields to show: those that hold the rule back first, then conflicts, then the rest. */
export function fieldsOf(rule: RuleReport): [string, FieldDiff][] {
  const rank = ([name, { lossless, conflict }]: [string, FieldDiff]): number => {
    if (rule.undecided?.includes(name)) return 0;
    return !lossless ? 1 : conflict === 'NONE' ? 3 : 2;
  };
  return Object.entries(rule.fields)
    .filter(([name]) => name !== 'version')
    .sort((a, b) => rank(a) - rank(b));
}

function isPicked({ picks }: RuleReport, name: string): boolean {
  return picks !== undefined && Object.hasOwn(picks, name);
}

/** A warning about a merge that a pick set aside no longer holds. */
export function warningsOf(rule: RuleReport): string[] {
  return Object.entries(rule.fields).flatMap(([name, { merge_outcome, warnings }]) =>
    merge_outcome === 'MERGED' && isPicked(rule, name) ? [] : warnings,
  );
}

/** Why each field that holds a rule back could not be merged. */
export function conflictsOf(rule: RuleReport): string[] {
  return fieldsOf(rule)
    .filter(
      ([name, { conflict }]) =>
        name !== 'type' && conflict === 'NON_SOLVABLE' && rule.undecided?.includes(name),
    )
    .map(([name, { explanation }]) => `\`${name}\`: ${explanation}`);
}

/** The fields of an upgraded rule that took a merge, each with what it kept and took. */
export function mergesOf(rule: RuleReport): [name: string, explanation: string][] {
  if (rule.result !== 'upgraded') return [];
  return Object.entries(rule.fields)
    .filter(([name, { merge_outcome }]) => merge_outcome === 'MERGED' && !isPicked(rule, name))
    .map(([name, { explanation }]) => [name, explanation]);
}

export const PICKED: Readonly<Record<FieldPick['pick_version'], string>> = {
  BASE: "Took the base, without your change or the vendor's.",
  CURRENT: "Kept your value, without the vendor's change.",
  TARGET: "Took the vendor's value.",
  MERGED: 'Took the proposal.',
  RESOLVED: 'Took your resolved value.',
};

/** One line on what became of a rule. */
export function verdictOf(rule: RuleReport): string {
  if (rule.reason !== undefined) return rule.reason;
  const lost = listed(lostFields(rule));
  if (lost !== '') {
    return rule.has_base_version
      ? `The result does not hold your tuning of ${lost} as it was.`
      : `The result replaces your ${lost}, with any tuning in it.`;
  }
  if (rule.picks) {
    const picks = Object.entries(rule.picks);
    return picks.map(([name, pick]) => `${name}: ${PICKED[pick.pick_version]}`).join(' ');
  }
  const fields = fieldsOf(rule);
  const tuned = fields.filter(([, { diff_outcome }]) => diff_outcome.includes('CURRENT=B'));
  if (tuned.length > 0) return `Kept your tuning of ${listed(tuned.map(([name]) => name))}.`;
  if (fields.length === 0) return 'Only the version changes.';
  return `The vendor changed ${listed(fields.map(([name]) => name))}.`;
}

/** `Line 12: `, or in a folder `rules/a.toml:12: ` */
export function placeOf({ file, line }: Report['errors'][number]): string {
  if (file !== undefined) return line === undefined ? `${file}: ` : `${file}:${line}: `;
  return line === undefined ? '' : `Line ${line}: `;
}
