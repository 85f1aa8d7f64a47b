import { checkArgument, checkChoice, checkOptionNames } from '../input-error.ts';
import { STRATEGIES, type Strategy } from '../merge/diff.ts';
import type { Link } from './copies/link.ts';
import type { OnConflict, PickVersion, Resolution } from './picks.ts';

/** The command line's spelling of each choice, and the API's. The first is the default. */
export const PICK_OPTIONS = {
  merged: 'MERGED',
  target: 'TARGET',
  current: 'CURRENT',
  base: 'BASE',
} as const satisfies Record<string, PickVersion>;

export const ON_CONFLICT_OPTIONS = {
  'upgrade-lossless': 'UPGRADE_LOSSLESS',
  skip: 'SKIP',
  'upgrade-solvable': 'UPGRADE_SOLVABLE',
} as const satisfies Record<string, OnConflict>;

export const TYPE_CHANGE_OPTIONS = ['skip', 'upgrade'] as const;

/** Each has the meaning of the command line's option of that name. */
export interface UpgradeOptions {
  /** `structural` when omitted. */
  readonly strategy?: Strategy | undefined;
  /** `merged` when omitted. */
  readonly pick?: 'merged' | 'target' | 'current' | 'base' | undefined;
  /** `upgrade-lossless` when omitted. */
  readonly onConflict?: 'upgrade-lossless' | 'skip' | 'upgrade-solvable' | undefined;
  /** `skip` when omitted. */
  readonly typeChanges?: 'skip' | 'upgrade' | undefined;
  readonly resolutions?: readonly Resolution[] | undefined;
  /** Upgrade the copies of prebuilt rules too. */
  readonly copies?: boolean | undefined;
  /** The origins of custom rules, by their `rule_id`. `null` says that a rule is no copy. */
  readonly links?: Readonly<Record<string, Link>> | undefined;
  /** Only rules with one of these `rule_id`s, so none if it is empty. */
  readonly ruleIds?: readonly string[] | undefined;
  /** Only rules that have all of these tags. */
  readonly tags?: readonly string[] | undefined;
  /** Only rules that are enabled. */
  readonly enabledOnly?: boolean | undefined;
  /** Called before each rule is looked at. */
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
}

const OPTION_NAMES: readonly (keyof UpgradeOptions)[] = [
  'strategy',
  'pick',
  'onConflict',
  'typeChanges',
  'resolutions',
  'copies',
  'links',
  'ruleIds',
  'tags',
  'enabledOnly',
  'onProgress',
];

export function checkOptions(options: UpgradeOptions): void {
  checkOptionNames(options, OPTION_NAMES);
  for (const name of ['ruleIds', 'tags'] as const) {
    const list = options[name] ?? [];
    checkArgument(name, list, Array.isArray(list), 'a list of strings');
  }
  checkChoice('strategy', options.strategy, STRATEGIES);
  checkChoice('pick', options.pick, Object.keys(PICK_OPTIONS));
  checkChoice('onConflict', options.onConflict, Object.keys(ON_CONFLICT_OPTIONS));
  checkChoice('typeChanges', options.typeChanges, TYPE_CHANGE_OPTIONS);
}
