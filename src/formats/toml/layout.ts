// Where each key, table and comment of a TOML text stands.
import { parseTOML, type AST } from 'toml-eslint-parser';
import type { Path } from './print.ts';

export interface Span {
  readonly from: number;
  readonly to: number;
}

/** A `key = value`. Its span is of whole lines. */
export interface Pair extends Span {
  readonly path: Path;
  readonly node: AST.TOMLKeyValue;
  readonly section: Section;
}

/** A header with its pairs, or the pairs before the first header. Its span is of whole lines. */
export interface Section extends Span {
  readonly path: Path;
  readonly headerEnd: number;
  readonly pairs: Pair[];
}

export interface Comment extends Span {
  readonly text: string;
}

export function startsWith(path: Path, start: Path): boolean {
  return start.every((key, index) => path[index] === key);
}

export class Layout {
  readonly text: string;
  readonly sections: Section[] = [];
  readonly comments: readonly Comment[];
  readonly #pairs = new Map<string, Pair>();

  /** The text must be valid TOML that ends in a line feed. */
  constructor(text: string) {
    this.text = text;
    const {
      body: [top],
      comments,
    } = parseTOML(text, { tomlVersion: '1.1' });
    this.comments = comments.map(({ range: [from, to] }) => ({
      from,
      to,
      text: text.slice(from, to),
    }));
    this.#add(
      [],
      { from: 0, to: 0 },
      top.body.filter((node) => node.type === 'TOMLKeyValue'),
    );
    for (const table of top.body.filter((node) => node.type === 'TOMLTable')) {
      this.#add(table.resolvedKey, this.linesOf(table.range[0], table.key.range[1]), table.body);
    }
  }

  /** The whole lines that hold a stretch of the text. */
  linesOf(from: number, to: number): Span {
    const start = from === 0 ? 0 : this.text.lastIndexOf('\n', from - 1) + 1;
    return { from: start, to: this.text.indexOf('\n', to) + 1 || this.text.length };
  }

  pairAt(path: Path): Pair | undefined {
    return this.#pairs.get(JSON.stringify(path));
  }

  pairsUnder(path: Path): Pair[] {
    return [...this.#pairs.values()].filter((pair) => startsWith(pair.path, path));
  }

  sectionsUnder(path: Path): Section[] {
    return this.sections.filter((section) => startsWith(section.path, path));
  }

  commentsIn({ from, to }: Span): Comment[] {
    return this.comments.filter((comment) => comment.from >= from && comment.to <= to);
  }

  /** The start of the comment lines that stand directly above a line, or else of that line. */
  aboveComments(lineStart: number): number {
    let start = lineStart;
    for (const comment of this.comments.toReversed()) {
      if (comment.to + 1 !== start) continue;
      const { from } = this.linesOf(comment.from, comment.to);
      if (this.text.slice(from, comment.from).trim() === '') start = from;
    }
    return start;
  }

  #add(path: Path, header: Span, nodes: readonly AST.TOMLKeyValue[]): void {
    const last = nodes.at(-1);
    const to = last ? this.linesOf(...last.range).to : header.to;
    const section: Section = { path, from: header.from, to, headerEnd: header.to, pairs: [] };
    for (const node of nodes) {
      const keys = node.key.keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value));
      const pair = { ...this.linesOf(...node.range), path: [...path, ...keys], node, section };
      section.pairs.push(pair);
      this.#pairs.set(JSON.stringify(pair.path), pair);
    }
    this.sections.push(section);
  }
}
