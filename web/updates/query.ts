// The table of updates, as the address describes it and as the server is asked for it.
import { searchFor } from '../api/kql.ts';
import { CONFLICT_LABELS } from '../review/conflict-badge.tsx';
import { ENABLED, flagOf, MODIFIED, type Filter, type View } from '../table/view.ts';
import { STAGES } from './overview.tsx';

export const CHANGES = {
  TYPE: 'Type',
  LOGIC: 'Logic',
  METADATA: 'Metadata',
  VERSION_ONLY: 'Version only',
};

const stages = Object.fromEntries(
  Object.entries(STAGES).map(([stage, { label }]) => [stage, label]),
);

export const LAYOUT = {
  sorts: ['name', 'conflict', 'change', 'enabled', 'risk_score', 'severity'],
  filters: {
    conflict: { label: 'Conflict', options: CONFLICT_LABELS, isMultiple: true },
    change: { label: 'Changes', options: CHANGES, isMultiple: true },
    modified: MODIFIED,
    enabled: ENABLED,
    stage: { label: 'Status', options: stages, isHidden: true },
    base: { label: 'Base', options: { yes: 'Available', no: 'Missing' }, isHidden: true },
  } satisfies Record<string, Filter>,
};

export type UpdatesView = View<keyof typeof LAYOUT.filters>;

export function filterOf({ search, tags, chosen }: UpdatesView): object {
  const [stage] = chosen.stage;
  const ofStage = { ready: 'NONE', merged: 'SOLVABLE' }[stage ?? ''];
  if (ofStage && chosen.conflict.length > 0 && !chosen.conflict.includes(ofStage))
    return { rule_ids: [] };
  const isModified = flagOf(chosen.modified);
  return {
    term: searchFor(search) || undefined,
    tags,
    conflict: ofStage ?? chosen.conflict,
    lossless: stage && stage !== 'decision',
    change: chosen.change,
    enabled: flagOf(chosen.enabled),
    has_base_version: flagOf(chosen.base),
    customization_status:
      isModified === undefined ? undefined : isModified ? 'CUSTOMIZED' : 'NOT_CUSTOMIZED',
  };
}

export function bodyOf(view: UpdatesView, page = view.paging.page): object {
  return { ...view.paging, page, sort: view.sort, filter: filterOf(view) };
}
