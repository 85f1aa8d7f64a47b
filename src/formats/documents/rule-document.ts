// One file as one rule, with the version that it has.
import { sep } from 'node:path';
import { isObject, objectOf, own } from '../../rule/json.ts';
import type { Dialect, RuleDocument } from './dialect.ts';
import { TOML } from './dialects.ts';
import { markedPull, markedVersion } from './marks.ts';
import type { Repository } from './repository.ts';
import { checkDocumentSize, type TextFile } from './text-file.ts';

export function isInDeprecatedFolder(path: string): boolean {
  return path.split(sep).includes('_deprecated');
}

/** Undefined if the file is valid, but no rule. */
export function ruleDocument(
  file: TextFile,
  dialect: Dialect,
  lock?: Repository['lock'],
): RuleDocument | undefined {
  checkDocumentSize(file.text, file.path);
  const value = dialect.parse(file.text, file.path);
  const rule = isObject(value) ? dialect.ruleOf(value) : undefined;
  if (!rule || !isObject(value)) return undefined;
  const isDeprecated =
    objectOf(value.metadata).maturity === 'deprecated' || isInDeprecatedFolder(file.path);
  const document = { ...file, value, dialect, isDeprecated };
  if (dialect !== TOML) return { ...document, rule, numbering: undefined };

  const marked = markedVersion(file.text);
  const pulled = { ...rule, ...markedPull(file.text) };
  const locked = objectOf(own(lock?.value ?? {}, rule.rule_id ?? '')).version;
  const version = marked ?? rule.version ?? (typeof locked === 'number' ? locked : undefined);
  if (version === undefined) return { ...document, rule: pulled, numbering: 'none' };
  // A revision shows that the file, and so its version, came from Kibana.
  const isTrusted = marked !== undefined || pulled.revision !== undefined;
  return {
    ...document,
    rule: { ...pulled, version },
    numbering: isTrusted ? undefined : 'repository',
  };
}
