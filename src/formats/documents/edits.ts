export interface Edit {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

/** The edits must not overlap. Insertions at one place keep their order, ahead of a removal there. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let [result, at] = ['', 0];
  for (const { from, to, insert } of edits.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
    result += text.slice(at, Math.max(at, from)) + insert;
    at = Math.max(at, to);
  }
  return result + text.slice(at);
}
