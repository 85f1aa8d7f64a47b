// Small helpers for the sentences of explanations and messages.

const MAX_QUOTED = 80;

/** A value in backticks, on one line, cut if it is long. */
export function quote(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'nothing');
  const cut = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED - 1)}…` : text;
  // The cut may have split a surrogate pair.
  return `\`${cut.replace(/[\uD800-\uDBFF]…$/, '…').replace(/\s+/g, ' ')}\``;
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly string[], word: 'and' | 'or' = 'and'): string {
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${word} ${items.at(-1)}`;
}

/** The first few values in backticks, and a count of the rest. */
export function quoteSome(values: readonly unknown[]): string {
  if (values.length <= 4) return listed(values.map(quote));
  return listed([...values.slice(0, 3).map(quote), `${values.length - 3} more`]);
}

/** `1,324`. */
export function digits(number: number): string {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 rule`, `1,324 rules`. */
export function counted(number: number, singular: string, plural = `${singular}s`): string {
  return `${digits(number)} ${number === 1 ? singular : plural}`;
}

/** A sentence in pieces, with the values that stand in backticks marked as code. */
export function piecesOf(sentence: string): { text: string; isCode: boolean }[] {
  return sentence.split(/`([^`]+)`/).map((text, index) => ({ text, isCode: index % 2 === 1 }));
}
