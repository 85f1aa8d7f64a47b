// What a user can choose in an upgrade. Names and values are those of Kibana's API.

export const PICKS = ['MERGED', 'TARGET', 'CURRENT', 'BASE'] as const;
export type PickVersion = (typeof PICKS)[number];

export const ON_CONFLICT = ['UPGRADE_LOSSLESS', 'SKIP', 'UPGRADE_SOLVABLE'] as const;
export type OnConflict = (typeof ON_CONFLICT)[number];

export type FieldPick =
  | { readonly pick_version: PickVersion }
  /** The value is a diffable one, as in a field's diff. Leaving it out removes the field. */
  | { readonly pick_version: 'RESOLVED'; readonly resolved_value?: unknown };

/** The user's decisions for one rule. */
export interface Resolution {
  readonly rule_id: string;
  /** The revision of the user's rule that the decisions were made on. */
  readonly revision?: number | undefined;
  /** The vendor version that they were made for. */
  readonly version?: number | undefined;
  readonly pick_version?: PickVersion | undefined;
  readonly fields?: Readonly<Record<string, FieldPick>> | undefined;
}

/** All that was chosen for one rule, at any level. */
export interface Choice {
  /** The rule's own pick, else the request's, else `MERGED`. */
  readonly pick: PickVersion;
  readonly fields?: Resolution['fields'];
  readonly onConflict?: OnConflict | undefined;
  /** The rule was not asked for by name, so nobody has looked at a conflict on its type. */
  readonly isBulk?: boolean;
  /** The user has consented to the target's type. */
  readonly acceptsType?: boolean;
  /** Lifts Kibana's rule that a new type needs `TARGET` everywhere. */
  readonly mergesAcrossTypes?: boolean;
}

export function effectivePick({ pick, fields }: Choice, name: string): FieldPick {
  const entry = fields && Object.hasOwn(fields, name) ? fields[name] : undefined;
  return entry ?? { pick_version: pick };
}
