import { checkOptionNames, InputError } from '../input-error.ts';
import { parseExport, type RuleFile } from './export-reader.ts';
import { packageRoots } from './folder.ts';
import { gunzip, isGzip } from './gzip.ts';
import { LIMITS } from './limits.ts';
import { checkSource, isFolder, readBytes, type Source } from './read-bytes.ts';
import { isTar } from './tar.ts';
import { toUtf8 } from './text.ts';
import { isZip } from './zip.ts';

export interface ReadOptions {
  /** The legacy code page that the file is in, such as `windows-1252`. Unicode needs none. */
  readonly encoding?: string | undefined;
  /** What messages call the source. Its path when omitted. */
  readonly name?: string | undefined;
}

const IN_KIBANA = 'In Kibana: Security > Rules, select all, Bulk actions > Export.';
const HOW_TO_EXPORT = `Give a rule export. ${IN_KIBANA}`;
const SWAPPED =
  'Are the arguments swapped? Your rules come first: RULES.ndjson --package PACKAGE.zip';

/** What a file that holds no rule looks like, by its first characters. */
const LOOKALIKES = [
  [/^\s*$/, 'The file is empty.'],
  [/^\s*</, 'This is HTML or XML, such as a sign-in page, not a rule export.'],
  [
    /^\[(?:metadata|rule)\]/m,
    'This is TOML, which is read only from a file whose name ends in .toml.',
  ],
  [/^\s*\{\s*"(?:statusCode|status_code|message|ok)"/, 'This is an error answer from Kibana.'],
  [/^\s*[^\s[{]/, 'This is not JSON.'],
] as const;

/**
 * Reads an export, gzipped or not, from a path, bytes or a stream; or a folder or file of TOML, JSON
 * or YAML rules. A bad object or file fails alone and is listed in `errors`. A source with no rule at
 * all is an InputError.
 */
export async function readRules(source: Source, options: ReadOptions = {}): Promise<RuleFile> {
  checkSource(source);
  checkOptionNames(options, ['encoding', 'name']);
  const file = options.name ?? (typeof source === 'string' ? source : 'rules');
  if (typeof source === 'string' && (isTomlOrYaml(source) || (await isFolder(source)))) {
    return readRuleFiles(source, options);
  }
  const stored = await readBytes(source, file);
  const bytes = isGzip(stored) ? gunzip(stored, file, LIMITS.fileBytes) : stored;
  if (isZip(bytes) || isTar(bytes)) {
    throw bytes.includes('security_rule')
      ? wrongKind(file, 'This is a package, not a rule export.', SWAPPED)
      : wrongKind(
          file,
          'This is an archive, not a rule export.',
          'Unpack it, and give the export.',
        );
  }
  const text = toUtf8(bytes, file, options.encoding);
  const parsed = parseExport(text, file);
  if (parsed.rules.length === 0) throw noRules(parsed, text, file);
  return parsed;
}

/** Reads a folder or one file, and keeps what it takes to edit the files in place. */
export async function readRuleFiles(path: string, { encoding }: ReadOptions): Promise<RuleFile> {
  if ((await isFolder(path)) && packageRoots(path).length > 0) {
    throw wrongKind(path, 'This is a package, not a rule export.', SWAPPED);
  }
  const { readDocuments } = await import('./documents/read-documents.ts');
  const found = readDocuments(path, encoding);
  if (found.rules.length > 0) return found;
  const [first] = found.errors;
  if (!first)
    throw wrongKind(
      path,
      'It holds no rules.',
      'Give a rule export, or rules as TOML, JSON or YAML files.',
    );
  const reason = `No rule could be read. ${first.message}`;
  throw new InputError({
    code: 'invalid',
    file: first.file,
    line: first.line,
    reason,
    remedy: 'Nothing was changed.',
  });
}

export function isTomlOrYaml(path: string): boolean {
  return /\.(?:toml|ya?ml)$/i.test(path);
}

function wrongKind(file: string, reason: string, remedy: string): InputError {
  return new InputError({ code: 'wrong-kind', file, reason, remedy });
}

function noRules({ errors: [first] }: RuleFile, text: Buffer, file: string): InputError {
  const head = text.toString('utf8', 0, 2048);
  const [, lookalike] = LOOKALIKES.find(([pattern]) => pattern.test(head)) ?? [];
  if (lookalike || !first) {
    return wrongKind(file, lookalike ?? 'The file holds no rules.', HOW_TO_EXPORT);
  }
  return new InputError({
    code: 'invalid',
    file,
    line: first.line,
    reason: `No rule could be read. ${first.message}`,
    remedy: `Correct the file, or export again. ${IN_KIBANA}`,
  });
}
