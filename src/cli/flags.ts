// The options of program.ts, as commander hands them over.
import type { Strategy } from '../merge/diff.ts';
import type { Link } from '../upgrade/copies/link.ts';
import type { UpgradeOptions } from '../upgrade/options.ts';

export interface PackageFlags {
  readonly package?: readonly string[];
  readonly kibanaVersion?: string;
  readonly registry: string;
  readonly cache?: string;
  readonly caFile?: string;
}

export interface ReviewFlags
  extends
    PackageFlags,
    Pick<UpgradeOptions, 'strategy' | 'pick' | 'onConflict' | 'typeChanges' | 'copies'> {
  readonly link?: readonly (readonly [ruleId: string, link: Link])[];
  readonly encoding?: string;
  readonly resolutions?: string;
  readonly rule?: readonly string[];
  readonly tag?: readonly string[];
  readonly enabled?: boolean;
  readonly json?: boolean;
  readonly report?: readonly string[];
}

export interface UpgradeFlags extends ReviewFlags {
  readonly out?: string;
  readonly write?: boolean;
  readonly onlyChanged?: boolean;
  readonly split?: boolean;
}

export interface StoreFlags {
  readonly data?: string;
  readonly databaseUrl?: string;
}

export interface ServeFlags
  extends StoreFlags, PackageFlags, Pick<ReviewFlags, 'encoding' | 'copies'> {
  readonly host: string;
  readonly port: number;
  readonly strategy: Strategy;
  readonly logLevel: string;
  readonly trustProxy?: string;
}

export interface KibanaFlags {
  readonly kibana: string;
  readonly space?: string;
  readonly cache?: string;
  readonly caFile?: string;
}

export interface PullFlags extends KibanaFlags {
  readonly out: string;
  readonly format: 'ndjson' | 'toml';
}

export interface PushFlags extends KibanaFlags {
  readonly dryRun?: boolean;
  readonly yes?: boolean;
  readonly backup?: string;
  readonly json?: boolean;
}

export interface DriverFlags {
  readonly install?: boolean;
  readonly path?: string;
  readonly markerSize: number;
}

/** In place of a file name: standard input or output. */
export const STANDARD_STREAM = '-';
