// Filters over installed rules. Whatever the user typed goes in as a value, never as syntax.

const ATTACK_PATHS = ['tactic', 'technique', 'technique.subtechnique'];

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** For a value with wildcards, which cannot stand in quotes. */
function escaped(text: string): string {
  return text.replace(/[^]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function is(field: string, value: string | boolean): string {
  return `alert.attributes.${field}: ${quoted(String(value))}`;
}

/** Part of the name, the start of an index pattern, or an ATT&CK id. */
export function searchFor(text: string): string {
  const term = text.trim();
  if (term === '') return '';
  const conditions = [
    `alert.attributes.name.keyword: *${escaped(term)}*`,
    is('name', term),
    `alert.attributes.params.index: ${escaped(term)}*`,
    ...ATTACK_PATHS.map((path) => is(`params.threat.${path}.id`, term.toUpperCase())),
  ];
  return `(${conditions.join(' or ')})`;
}

export function allOf(...conditions: readonly (string | undefined)[]): string {
  return conditions.filter(Boolean).join(' and ');
}
