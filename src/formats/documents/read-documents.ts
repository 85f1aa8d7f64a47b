// Reads rules that are kept as files: a folder of TOML, YAML or JSON, or one such file.
import { extname } from 'node:path';
import { InputError } from '../../input-error.ts';
import { isObject, objectOf, own } from '../../rule/json.ts';
import { ExportReader, type RuleFile } from '../export-reader.ts';
import { markedPull, markedVersion } from './marks.ts';
import type { Dialect, RuleDocument } from './dialect.ts';
import { JSON_DIALECT, TOML, YAML } from './dialects.ts';
import { findRepository, isInDeprecatedFolder, type Repository } from './repository.ts';
import { readText, type TextFile } from './text-file.ts';

export function dialectOf(path: string): Dialect {
  const extension = extname(path).toLowerCase();
  return extension === '.toml' ? TOML : /^\.ya?ml$/.test(extension) ? YAML : JSON_DIALECT;
}

/** Undefined if the file is valid, but no rule. */
export function ruleDocument(
  file: TextFile,
  dialect: Dialect,
  lock?: Repository['lock'],
): RuleDocument | undefined {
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

/** A file that cannot be read fails alone. */
export function readDocuments(path: string, encoding?: string): RuleFile {
  const repository = findRepository(path);
  const reader = new ExportReader(path);
  const documents = new Map<string, RuleDocument>();
  const texts = new Map<string, TextFile>();
  for (const name of repository.paths) {
    reader.enter(name);
    try {
      const file = readText(name, encoding);
      const dialect = dialectOf(name);
      if (dialect === JSON_DIALECT) {
        if (/"(?:rule_id|risk_score|list_id|actionTypeId)"/.test(file.text))
          reader.addExport(Buffer.from(file.text), name);
        texts.set(name, file);
        continue;
      }
      // A repository's other YAML may be a template, which is no valid YAML at all.
      const document =
        dialect === TOML || /\b(?:rule_id|risk_score)\b/.test(file.text)
          ? ruleDocument(file, dialect, repository.lock)
          : undefined;
      if (!document || isInDeprecatedFolder(name.slice(path.length))) continue;
      documents.set(name, document);
      reader.addDocument(document.rule, document.numbering);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      reader.addUnreadable(error.problem);
    }
  }
  return { ...reader.finish(), files: { repository, documents, texts } };
}
