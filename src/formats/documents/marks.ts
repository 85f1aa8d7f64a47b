// Comments at the top of a TOML rule that hold what its format has no key for. No other tool reads
// them, so none can raise them.
import type { JsonObject } from '../../rule/json.ts';

const MARKS = {
  base: /^# rulegraft: base version (\d{1,9})[ \t]*\n/m,
  pull: /^# rulegraft: pulled with id ([\w-]+), revision (\d{1,15})(?:, updated_at (\S+))?[ \t]*\n/m,
};

type Kind = keyof typeof MARKS;

/** Only among the comments and blank lines that a file starts with. */
function find(text: string, kind: Kind): RegExpExecArray | null {
  const end = text.search(/^[ \t]*[^#\s]/m);
  return MARKS[kind].exec(end < 0 ? text : text.slice(0, end));
}

function withLine(text: string, kind: Kind, line: string): string {
  return find(text, kind) ? text.replace(MARKS[kind], () => line) : line + text;
}

export function markedVersion(text: string): number | undefined {
  return Number(find(text, 'base')?.[1]) || undefined;
}

export function withVersionMark(text: string, version: number): string {
  return withLine(text, 'base', `# rulegraft: base version ${version}\n`);
}

/** Which of Kibana's rules a file was pulled from, and in which state. */
export function markedPull(text: string): JsonObject | undefined {
  const [, id, revision, updated_at] = find(text, 'pull') ?? [];
  return id === undefined
    ? undefined
    : { id, revision: Number(revision), ...(updated_at && { updated_at }) };
}

export function withPullMark(text: string, { id, revision = 0, updated_at }: JsonObject): string {
  const stamp = typeof updated_at === 'string' ? `, updated_at ${updated_at}` : '';
  const line = `# rulegraft: pulled with id ${String(id)}, revision ${String(revision)}${stamp}\n`;
  return MARKS.pull.exec(line)?.[0] === line ? withLine(text, 'pull', line) : text;
}

export function withoutMarks(text: string): string {
  return withLine(withLine(text, 'base', ''), 'pull', '');
}

/** Of each kind, the later of the two sides' marks. */
export function withLaterMarks(text: string, sides: readonly string[]): string {
  const version = Math.max(...sides.map((side) => markedVersion(side) ?? 0));
  const [pull] = sides
    .map(markedPull)
    .filter((mark) => mark !== undefined)
    .sort((a, b) => Number(b.revision) - Number(a.revision));
  const numbered = version > 0 ? withVersionMark(text, version) : text;
  return pull ? withPullMark(numbered, pull) : numbered;
}
