// Brings one side's changes of comments into a text that was edited from the other side's.
import { applyEdits, type Edit } from '../documents/edits.ts';
import { Layout, type Comment } from './layout.ts';
import { withFinalLineFeed } from './splice.ts';

/** The comments of `a` that `b` does not have as often. */
function beyond(a: Layout, b: Layout): Comment[] {
  const texts = b.comments.map(({ text }) => text);
  return a.comments.filter(({ text }) => {
    const index = texts.indexOf(text);
    if (index >= 0) texts.splice(index, 1);
    return index < 0;
  });
}

export function withCommentsOf(text: string, baseText: string, otherText: string): string {
  // Parsing three texts is slow, and mostly every line that could hold a comment is as it was.
  const hashed = (each: string): string => each.match(/^.*#.*$/gm)?.join('\n') ?? '';
  if (hashed(baseText) === hashed(otherText)) return text;
  const [result, base, other] = [text, baseText, otherText].map(
    (each) => new Layout(withFinalLineFeed(each)),
  ) as [Layout, Layout, Layout];
  const lacking = new Set(beyond(other, result).map((comment) => comment.text));
  const edits: Edit[] = beyond(other, base)
    .filter((comment) => lacking.has(comment.text))
    .map((comment) => {
      const at = placeFor(comment, other, result);
      return { from: at, to: at, insert: `${comment.text}\n` };
    });
  const removed = new Set(beyond(base, other).map((comment) => comment.text));
  for (const comment of beyond(result, other).filter((each) => removed.delete(each.text))) {
    const line = result.linesOf(comment.from, comment.to);
    const code = result.text.slice(line.from, comment.from).trimEnd();
    edits.push({ ...line, insert: code && `${code}\n` });
  }
  return edits.length > 0 ? applyEdits(result.text, edits) : text;
}

/** Above the first key or header from the comment on that the result has too. */
function placeFor(comment: Comment, from: Layout, to: Layout): number {
  for (const section of from.sections) {
    const twin = to
      .sectionsUnder(section.path)
      .find(({ path }) => path.length === section.path.length);
    if (twin && section.headerEnd > comment.from) return twin.from;
    for (const pair of section.pairs.filter((each) => each.to > comment.from)) {
      const place = to.pairAt(pair.path);
      if (place) return place.from;
    }
  }
  return to.text.length;
}
