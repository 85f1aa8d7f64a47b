import { extname } from 'node:path';
import { checkArgument, checkOptionNames } from '../input-error.ts';
import { isList, objectOf } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';
import { counted, digits } from '../wording.ts';
import { linksOf } from './export-links.ts';
import type { ExportObject } from './export-objects.ts';
import { fitsImport, loadOf, splitExport } from './export-parts.ts';
import type { RuleFile } from './export-reader.ts';
import { KIBANA_IMPORT, mebibytes, MIB } from './limits.ts';
import { writeFiles, type OutputFile } from './write-files.ts';

/** Past this much, an upgraded rule's text is made twice rather than held in memory. */
const KEPT_BYTES = 16 * MIB;

export interface WriteOptions {
  /** Write only the upgraded rules, with the lists and connectors that they need. */
  readonly onlyChanged?: boolean | undefined;
  /** If the output is too large for Kibana's import, write `NAME-1-of-N.ndjson` and so on instead. */
  readonly split?: boolean | undefined;
}

export interface Written {
  readonly paths: readonly string[];
  readonly warnings: readonly string[];
}

/**
 * Writes every object of `file` in order, one a line, with the upgraded rules in place of the old.
 * A failure leaves an older file at `path` whole.
 */
export async function writeRules(
  path: string,
  file: RuleFile,
  upgraded: ReadonlyMap<string, Rule>,
  options: WriteOptions = {},
): Promise<Written> {
  checkArgument('file', file, isList(objectOf(file).objects), 'what readRules gives');
  checkArgument(
    'upgraded',
    upgraded,
    'get' in objectOf(upgraded),
    'that member of what upgradeRules gives',
  );
  checkOptionNames(options, ['onlyChanged', 'split']);
  const { files, warnings } = planOutput(path, file, upgraded, options);
  await writeFiles(files);
  return { paths: files.map((output) => output.path), warnings };
}

export function planOutput(
  path: string,
  file: RuleFile,
  upgraded: ReadonlyMap<string, Rule>,
  { onlyChanged, split }: WriteOptions,
): { files: OutputFile[]; warnings: string[] } {
  const replaced = withUpgraded(file.objects, upgraded);
  const changed = replaced.filter((object, index) => object !== file.objects[index]);
  const objects = onlyChanged ? withLinks(changed, replaced) : replaced;
  const parts = split && !fitsImport(loadOf(objects)) ? splitExport(objects) : [objects];

  const named = parts.map((part, index) => ({
    part,
    path: parts.length > 1 ? numbered(path, index + 1, parts.length) : path,
  }));
  return {
    files: named.map((output) => ({ path: output.path, chunks: linesOf(output.part) })),
    warnings: named.flatMap((output) => sizeWarning(output.path, output.part, split) ?? []),
  };
}

function withUpgraded(
  objects: readonly ExportObject[],
  upgraded: ReadonlyMap<string, Rule>,
): ExportObject[] {
  let total = 0;
  return objects.map((object) => {
    const id = object.kind === 'rule' ? object.value.rule_id : undefined;
    const value = typeof id === 'string' ? upgraded.get(id) : undefined;
    if (!value) return object;
    const bytes = bytesOf(value);
    total += bytes.length;
    if (total <= KEPT_BYTES) return { kind: 'rule', value, bytes };
    return {
      kind: 'rule',
      value,
      size: bytes.length,
      get bytes() {
        return bytesOf(value);
      },
    };
  });
}

function bytesOf(rule: Rule): Buffer {
  return Buffer.from(JSON.stringify(rule));
}

function withLinks(rules: readonly ExportObject[], all: readonly ExportObject[]): ExportObject[] {
  const wanted = new Set([...rules, ...rules.flatMap(linksOf(all))]);
  return all.filter((object) => wanted.has(object));
}

/** The count is in the name, so that a part left from an earlier run stands out. */
function numbered(path: string, number: number, count: number): string {
  const extension = extname(path);
  return `${path.slice(0, path.length - extension.length)}-${number}-of-${count}${extension}`;
}

function* linesOf(objects: readonly ExportObject[]): Generator<Buffer> {
  const lineEnd = Buffer.from('\n');
  for (const { bytes } of objects) yield* [bytes, lineEnd];
}

function sizeWarning(
  path: string,
  part: readonly ExportObject[],
  split?: boolean,
): string | undefined {
  const load = loadOf(part);
  if (fitsImport(load)) return undefined;
  const size = `${path} has ${mebibytes(load.bytes)} and ${counted(load.rules, 'rule')}`;
  const limit = `Kibana's import takes up to ${mebibytes(KIBANA_IMPORT.bytes)} and ${digits(KIBANA_IMPORT.rules)} rules`;
  const remedy = split
    ? 'One rule with its exceptions is that large: raise xpack.securitySolution.maxRuleImportPayloadBytes in Kibana.'
    : 'Add --split to write several files.';
  return `${size}, but ${limit}. ${remedy}`;
}
