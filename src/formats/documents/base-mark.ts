// A comment that records a TOML rule's base. No other tool reads it, so none can raise it.
const MARK = /^# rulegraft: base version (\d{1,9})[ \t]*\n/m;

/** The comments and blank lines that a file starts with. */
function headOf(text: string): string {
  return /^(?:[ \t]*(?:#.*)?\n)*/.exec(text)?.[0] ?? '';
}

export function markedVersion(text: string): number | undefined {
  return Number(MARK.exec(headOf(text))?.[1]) || undefined;
}

export function withMark(text: string, version: number): string {
  const line = `# rulegraft: base version ${version}\n`;
  return markedVersion(text) === undefined ? line + text : text.replace(MARK, line);
}

export function withoutMark(text: string): string {
  return markedVersion(text) === undefined ? text : text.replace(MARK, '');
}
