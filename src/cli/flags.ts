// The options of program.ts, as commander hands them over.
import type { Strategy } from '../merge/diff.ts';
import type { UpgradeOptions } from '../upgrade/options.ts';

export interface ReviewFlags extends Pick<
  UpgradeOptions,
  'strategy' | 'pick' | 'onConflict' | 'typeChanges'
> {
  readonly package?: readonly string[];
  readonly encoding?: string;
  readonly resolutions?: string;
  readonly rule?: readonly string[];
  readonly tag?: readonly string[];
  readonly enabled?: boolean;
  readonly json?: boolean;
  readonly report?: readonly string[];
}

export interface UpgradeFlags extends ReviewFlags {
  readonly out: string;
  readonly onlyChanged?: boolean;
  readonly split?: boolean;
}

export interface StoreFlags {
  readonly data?: string;
  readonly databaseUrl?: string;
}

export interface ServeFlags extends StoreFlags, Pick<ReviewFlags, 'package' | 'encoding'> {
  readonly host: string;
  readonly port: number;
  readonly strategy: Strategy;
  readonly logLevel: string;
  readonly trustProxy?: string;
}

/** In place of a file name: standard input or output. */
export const STANDARD_STREAM = '-';
