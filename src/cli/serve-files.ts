// The files that `serve` loads as it starts. Loading them again changes nothing.
import type { RuleFile } from '../formats/export-reader.ts';
import { placeOf } from '../formats/report/outline.ts';
import { linkFoundCopies } from '../service/copies.ts';
import { downloadBases } from '../service/downloads.ts';
import { importRules } from '../service/import.ts';
import { loadPackage } from '../service/packages.ts';
import { newCall, type Call, type Service } from '../service/service.ts';
import type { RulePackage } from '../upgrade/catalog.ts';
import { Refusal } from '../manage/refusal.ts';
import { counted, digits } from '../wording.ts';
import type { ServeFlags } from './flags.ts';
import { readInput } from './input.ts';
import { Packages } from './packages.ts';
import { Progress } from './progress.ts';

export interface Files {
  readonly packages: readonly (readonly [path: string, source: RulePackage])[];
  readonly rules: readonly [path: string, file: RuleFile] | undefined;
  readonly linksCopies: boolean;
  /** Only a start that asked for a download makes more. */
  readonly fetchesBases: boolean;
}

export async function readFiles(path: string | undefined, flags: ServeFlags): Promise<Files> {
  const rules = path === undefined ? undefined : ([path, await readInput(path, flags)] as const);
  const progress = new Progress();
  const given = new Packages(flags, progress);
  try {
    await given.open();
  } finally {
    progress.clear();
    await given.close();
  }
  const packages = given.opened;
  if (rules?.[1].vendorRules) packages.push([rules[0], rules[1].vendorRules]);
  return {
    packages,
    rules,
    linksCopies: flags.copies === true,
    fetchesBases: given.notes.length > 0,
  };
}

/** No user can have this name. */
const ACTOR = { username: '(start)' };

/** Yields what there is to say. Packages come first, since they decide which rules are prebuilt. */
export async function* loadFiles(
  service: Service,
  { packages, rules, linksCopies, fetchesBases }: Files,
): AsyncGenerator<string> {
  for (const [path, source] of packages) {
    const { isNew, assets } = await loadPackage(service, source, ACTOR);
    yield `${path}: ${isNew ? `added ${counted(assets.size, 'rule version')} to` : 'already in'} the catalog`;
    yield* source.warnings;
  }
  if (rules) yield* importFile(await newCall(service, 'default', ACTOR), ...rules);
  if (linksCopies) {
    const { succeeded } = (await linkFoundCopies(await newCall(service, 'default', ACTOR))).summary;
    yield `linked ${counted(succeeded, 'copy to its origin', 'copies to their origins')}`;
  }
  if (!fetchesBases) return;
  try {
    for (const version of await downloadBases(await newCall(service, 'default', ACTOR)))
      yield `release ${version}: added to the catalog, for its bases`;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    yield `The missing bases could not be fetched. ${error.message}`;
  }
}

async function* importFile(call: Call, path: string, file: RuleFile): AsyncGenerator<string> {
  const lineEnd = Buffer.from('\n');
  const lines = file.objects.flatMap(({ kind, bytes }) => (kind === 'bad' ? [] : [bytes, lineEnd]));
  const {
    success_count,
    errors,
    warnings = [],
  } = await importRules(call, Buffer.concat(lines), { onlyNew: true });
  const known = file.rules.length - success_count - errors.length;
  yield `${path}: imported ${counted(success_count, 'rule')}${known > 0 ? `; left ${digits(known)} alone that the server has, or once had` : ''}`;
  for (const error of file.errors) yield `${path}: not imported: ${placeOf(error)}${error.message}`;
  // The import counts the lines that it was given, which are not the file's.
  for (const { error } of errors)
    yield `${path}: not imported: ${error.message.replace(/^Line \d+: /, '')}`;
  for (const warning of warnings) yield `${path}: ${warning}`;
}
