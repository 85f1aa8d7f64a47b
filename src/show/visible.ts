/** Control characters but tab and line feed, line separators, and what reorders text. */
// oxlint-disable-next-line no-control-regex
const HIDDEN = /[\0-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/**
 * Spells out the characters that a terminal would obey, or that would make text read as other
 * text. The spelling is JSON's, so JSON stays the same JSON.
 */
export function visible(text: string): string {
  return text.replace(HIDDEN, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** For a place that has one line, where a line break could fake the next. */
export function visibleLine(text: string): string {
  return visible(text.replace(/\r?\n|\t/g, ' '));
}
