// Writes rules from Kibana into a folder of TOML files, or brings such a folder up to date.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../group-by.ts';
import { InputError } from '../../input-error.ts';
import { DRIFTING_KEYS } from '../../rule/fields.ts';
import { SYSTEM_KEYS } from '../../rule/fixed-keys.ts';
import {
  compact,
  jsonEqual,
  listOf,
  objectOf,
  unique,
  withoutNulls,
  type JsonObject,
} from '../../rule/json.ts';
import type { Rule } from '../../rule/rule.ts';
import { counted, quote, quoteSome } from '../../wording.ts';
import { placeOf } from '../report/outline.ts';
import { asInputError } from '../system-error.ts';
import { tomlOfRule, withoutNull } from '../toml/from-rule.ts';
import { documentText } from '../toml/print.ts';
import { FOREIGN_KEYS, unwrapped } from '../toml/to-rule.ts';
import type { OutputFile } from '../write-files.ts';
import { markedVersion, withPullMark, withVersionMark } from './marks.ts';
import { edited, readsAs, TOML } from './dialects.ts';
import type { RuleDocument } from './dialect.ts';
import { readDocuments } from './read-documents.ts';
import { CONFIG } from './repository.ts';
import { inStyleOf, isOversized } from './text-file.ts';

export interface FolderPlan {
  readonly files: readonly OutputFile[];
  readonly counts: Readonly<Record<'added' | 'updated' | 'unchanged', number>>;
  readonly warnings: readonly string[];
}

const NEW_CONFIG = 'rule_dirs: [rules]\nbypass_version_lock: true\n';

/** What a TOML file holds of a rule from Kibana. */
function forToml(rule: Rule): Rule {
  const dropped = [...Object.keys(SYSTEM_KEYS), ...FOREIGN_KEYS].filter(
    (key) => !(key === 'saved_id' && rule.type === 'saved_query'),
  );
  return Object.fromEntries(Object.entries(rule).filter(([key]) => !dropped.includes(key))) as Rule;
}

/** A pull that could not write may have left empty folders. */
function isEmpty(folder: string): boolean {
  try {
    return readdirSync(folder, { withFileTypes: true }).every(
      (entry) =>
        entry.name.startsWith('.') || (entry.isDirectory() && isEmpty(join(folder, entry.name))),
    );
  } catch (error) {
    throw asInputError(error, 'read', folder);
  }
}

export function planFolder(folder: string, rules: readonly Rule[]): FolderPlan {
  const isNew = !existsSync(folder) || isEmpty(folder);
  const old = isNew ? undefined : readDocuments(folder);
  const [unreadable] = old?.errors ?? [];
  if (unreadable) {
    const reason = `A file there cannot be read, so its rule might be written twice. ${placeOf(unreadable)}${unreadable.message}`;
    throw new InputError({
      code: 'invalid',
      file: folder,
      reason,
      remedy: 'Correct or remove that file, and pull again.',
    });
  }
  const documents = new Map(
    [...(old?.files?.documents.values() ?? [])].map((document) => [
      document.rule.rule_id,
      document,
    ]),
  );
  const elsewhere = new Set(old?.rules.map(({ rule }) => rule.rule_id));
  const home = isNew || existsSync(join(folder, 'rules')) ? join(folder, 'rules') : folder;
  const taken = new Set(old?.files?.repository.paths.map((path) => path.toLowerCase()));

  const files: OutputFile[] = isNew ? [{ path: join(folder, CONFIG), chunks: [NEW_CONFIG] }] : [];
  const counts = { added: 0, updated: 0, unchanged: 0 };
  const replaced: string[] = [];
  for (const rule of rules) {
    const document = documents.get(rule.rule_id);
    const text = document && refreshed(document, rule);
    if (document && text !== undefined && text !== document.text) {
      files.push({ path: document.path, chunks: [inStyleOf(document, text)] });
      counts.updated++;
      if (!isSeenIn(document, rule)) replaced.push(document.path);
    } else if (elsewhere.has(rule.rule_id)) {
      counts.unchanged++;
    } else {
      const path = freePath(home, rule, taken);
      files.push({ path, chunks: [withPullMark(newText(rule, path), rule)] });
      counts.added++;
    }
  }
  const live = new Set(rules.map(({ rule_id }) => rule_id));
  const gone = [...documents.values()].filter(({ rule }) => !live.has(rule.rule_id));
  const left =
    gone.length > 0
      ? [
          `Left ${counted(gone.length, 'file')} whose rule is not in Kibana: ${quoteSome(gone.map(({ path }) => path))}.`,
        ]
      : [];
  const taking =
    replaced.length > 0 ? [`Kibana's values replaced those of ${quoteSome(replaced)}.`] : [];
  return { files, counts, warnings: [...taking, ...losses(rules), ...left] };
}

/** While Kibana's rule has the revision that the file saw, any difference is work that waits for a push. */
function isSeenIn({ rule: seen, dialect }: RuleDocument, live: Rule): boolean {
  if (seen.id !== live.id) return false;
  return dialect === TOML ? seen.revision === live.revision : seen.updated_at === live.updated_at;
}

function refreshed(document: RuleDocument, rule: Rule): string {
  const { dialect, path, rule: from, value } = document;
  const settle = (): 'current' => 'current';
  const isSeen = isSeenIn(document, rule);
  if (dialect !== TOML) {
    return isSeen
      ? document.text
      : edited(
          dialect,
          path,
          document,
          dialect.documentOf({ from, to: rule, settle }, { current: value }),
        );
  }
  const to = isSeen
    ? { ...from, enabled: rule.enabled }
    : { ...forToml(rule), revision: rule.revision };
  // Stating the version first makes the file keep Kibana's.
  const { version } = to;
  const current = value.rule
    ? { ...value, rule: { ...objectOf(value.rule), version } }
    : { ...value, version };
  const next = dialect.documentOf({ from: { ...from, version }, to, settle }, { current });
  if (!isSeen && next.metadata)
    next.metadata = { ...objectOf(next.metadata), updated_date: dateOf(rule.updated_at) };
  const text = withPullMark(edited(dialect, path, document, next), rule);
  return markedVersion(text) === undefined || version === undefined
    ? text
    : withVersionMark(text, version);
}

function newText(rule: Rule, path: string): string {
  const to = forToml(rule);
  const integration = unique(
    listOf(rule.related_integrations).map((entry) => objectOf(entry).package),
  );
  const metadata = compact({
    creation_date: dateOf(rule.created_at),
    integration: integration.length > 0 ? integration : undefined,
    maturity: 'development',
    updated_date: dateOf(rule.updated_at),
  });
  // Elastic's loader needs these, even where they are empty or the default.
  const stated: JsonObject = compact({
    author: to.author ?? [],
    language: to.language,
    query: to.query === '' ? '' : undefined,
    version: to.version,
    // Left out, these would be unknown rather than empty.
    ...Object.fromEntries(DRIFTING_KEYS.map((key) => [key, withoutNull(to[key])])),
  });
  const value = tomlOfRule(
    { from: { ...stated, type: to.type, name: '' }, to, settle: () => 'current' },
    { current: { metadata, rule: stated } },
  );
  const text = documentText(value);
  if (!isOversized(text) && readsAs(TOML, text, value)) return text;
  throw new InputError({
    code: 'cannot-write',
    file: path,
    reason: `TOML cannot hold the rule ${quote(rule.name)}: it is too large, or has a broken character.`,
    remedy: 'Correct it in Kibana, or pull without --format toml.',
  });
}

function dateOf(time: unknown): string {
  return (typeof time === 'string' ? time.slice(0, 10) : '1970-01-01').replaceAll('-', '/');
}

function freePath(folder: string, rule: Rule, taken: Set<string>): string {
  const slug = (text: unknown): string =>
    (typeof text === 'string' ? text : '')
      .toLowerCase()
      .replace(/[^a-z0-9_]+/g, '_')
      .slice(0, 160)
      .replace(/^_+|_+$/g, '');
  const tactic = objectOf(objectOf(listOf(rule.threat)[0]).tactic).name;
  const stem = [slug(tactic).slice(0, 40), slug(rule.name) || slug(rule.rule_id) || 'rule']
    .filter(Boolean)
    .join('_');
  for (let count = 1; ; count++) {
    const path = join(folder, `${stem}${count > 1 ? `_${count}` : ''}.toml`);
    if (taken.size < taken.add(path.toLowerCase()).size) return path;
  }
}

/** What the files cannot say. `push` leaves all of it as Kibana has it. */
function losses(rules: readonly Rule[]): string[] {
  const lostKeys = (rule: Rule): string[] =>
    Object.keys(rule).filter((key) => {
      if (FOREIGN_KEYS.includes(key)) return rule[key] && forToml(rule)[key] === undefined;
      const isText = key === 'query' || key === 'threat_query';
      const value =
        isText && typeof rule[key] === 'string' ? rule[key].trim() : withoutNulls(rule[key]);
      return !jsonEqual(value ?? undefined, unwrapped(key, withoutNull(value)));
    });
  const byKey = groupBy(
    rules.flatMap((rule) => lostKeys(rule).map((key) => ({ key, name: rule.name }))),
    ({ key }) => key,
  );
  const saved = rules.filter(({ type }) => type === 'saved_query');
  return [
    ...[...byKey].map(([key, found]) => {
      const what = FOREIGN_KEYS.includes(key)
        ? key
        : `the line breaks, outer spaces or nulls in ${key}`;
      return `TOML cannot hold ${what}, which ${counted(found.length, 'rule has', 'rules have')}: ${quoteSome(found.map(({ name }) => name))}. A push leaves that as it is in Kibana.`;
    }),
    ...(saved.length > 0
      ? [
          `Elastic's tools do not load the type saved_query: ${quoteSome(saved.map(({ name }) => name))}.`,
        ]
      : []),
  ];
}
