import { useState } from 'react';

export interface Selection<T> {
  /** The selected rows of the page. */
  readonly rows: readonly T[];
  readonly has: (row: T) => boolean;
  readonly set: (rows: readonly T[]) => void;
  /** Whether it is widened to all that match, on any page. */
  readonly isAll: boolean;
  readonly widen: () => void;
}

interface Picked {
  readonly viewKey: string;
  readonly ids: ReadonlySet<string>;
  readonly isAll: boolean;
}

/** It ends when the view changes, so that nothing out of sight is selected. */
export function useSelection<T extends { readonly rule_id: string }>(
  viewKey: string,
  page: readonly T[],
): Selection<T> {
  const [picked, setPicked] = useState<Picked>();
  if (picked && picked.viewKey !== viewKey) setPicked(undefined);
  const isAll = picked?.isAll ?? false;
  const has = ({ rule_id }: T): boolean => isAll || (picked?.ids.has(rule_id) ?? false);
  return {
    rows: page.filter(has),
    has,
    isAll,
    set: (rows) =>
      setPicked({ viewKey, ids: new Set(rows.map(({ rule_id }) => rule_id)), isAll: false }),
    widen: () => setPicked({ viewKey, ids: new Set(), isAll: true }),
  };
}
