// git's conflict markers, round what differs between two texts.
import { diffArrays } from 'diff';
import { Layout } from '../toml/layout.ts';
import { withFinalLineFeed } from '../toml/splice.ts';

export interface Markers {
  readonly size: number;
  readonly labels: readonly [ours: string, theirs: string];
}

/** The lines that differ stand between markers. One pair of markers takes in a whole value. */
export function withMarkers(
  ours: string,
  theirs: string,
  isToml: boolean,
  { size, labels }: Markers,
): string {
  const linesOf = (text: string): string[] => withFinalLineFeed(text).split(/(?<=\n)/);
  const pairs = isToml ? new Layout(withFinalLineFeed(ours)).pairsUnder([]) : [];
  const changes = diffArrays(linesOf(ours), linesOf(theirs));
  let [result, mine, yours, offset] = ['', '', '', 0];
  const flush = (): void => {
    if (mine + yours === '') return;
    result += `${'<'.repeat(size)} ${labels[0]}\n${mine}${'='.repeat(size)}\n${yours}${'>'.repeat(size)} ${labels[1]}\n`;
    [mine, yours] = ['', ''];
  };
  for (const [index, { added, removed, value }] of changes.entries()) {
    const text = value.join('');
    const end = offset + (added ? 0 : text.length);
    const isWithinValue =
      mine + yours !== '' &&
      index < changes.length - 1 &&
      pairs.some(({ from, to }) => from < offset && end < to);
    if (added || removed || isWithinValue) {
      if (!added) mine += text;
      if (!removed) yours += text;
    } else {
      flush();
      result += text;
    }
    offset = end;
  }
  flush();
  return result;
}
