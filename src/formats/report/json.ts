import { visible } from '../../show/visible.ts';

/** One list item a line, written piece by piece: a large report is longer than a string can be. */
export function* jsonReport(report: { readonly summary: object }): Generator<string> {
  const { summary, ...lists } = report;
  yield `{\n  "summary": ${JSON.stringify(summary)}`;
  for (const [key, items] of Object.entries(lists as Record<string, readonly unknown[]>)) {
    yield `,\n  "${key}": [`;
    for (const [index, item] of items.entries()) {
      yield `${index > 0 ? ',' : ''}\n    ${visible(JSON.stringify(item))}`;
    }
    yield items.length > 0 ? '\n  ]' : ']';
  }
  yield '\n}\n';
}
