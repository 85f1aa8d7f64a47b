export type QueryLanguage = 'kuery' | 'lucene' | 'eql' | 'esql';

export interface QueryVersions {
  readonly language: QueryLanguage;
  readonly base: string;
  readonly current: string;
  readonly target: string;
}

export type QueryMerge =
  | {
      readonly clean: true;
      readonly merged: string;
      readonly explanation: string;
      readonly warnings: readonly string[];
    }
  | { readonly clean: false; readonly explanation: string };

export function mergeQuery({ base, current, target }: QueryVersions): QueryMerge {
  if (target === base || target === current) {
    return { clean: true, merged: current, explanation: 'Kept your query.', warnings: [] };
  }
  if (current === base) {
    return { clean: true, merged: target, explanation: "Took the vendor's query.", warnings: [] };
  }
  return { clean: false, explanation: 'You and the vendor both changed the query.' };
}
