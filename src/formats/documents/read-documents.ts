// Reads rules that are kept as files: a folder of TOML, YAML or JSON, or one such file.
import { extname } from 'node:path';
import { InputError } from '../../input-error.ts';
import { ExportReader, type RuleFile } from '../export-reader.ts';
import type { Dialect, RuleDocument } from './dialect.ts';
import { JSON_DIALECT, TOML } from './dialects.ts';
import { findRepository } from './repository.ts';
import { isInDeprecatedFolder, ruleDocument } from './rule-document.ts';
import { isOversized, readText, type TextFile } from './text-file.ts';
import { YAML } from './yaml.ts';

export function dialectOf(path: string): Dialect {
  const extension = extname(path).toLowerCase();
  return extension === '.toml' ? TOML : /^\.ya?ml$/.test(extension) ? YAML : JSON_DIALECT;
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
        (dialect === TOML && !isOversized(file.text)) ||
        /\b(?:rule_id|risk_score)\b/.test(file.text)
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
