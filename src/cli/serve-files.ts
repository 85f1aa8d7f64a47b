// The files that `serve` loads as it starts. Loading them again changes nothing.
import { randomUUID } from 'node:crypto';
import type { RuleFile } from '../formats/export-reader.ts';
import { openPackage } from '../formats/open-package.ts';
import { placeOf } from '../formats/report/outline.ts';
import { importRules } from '../service/import.ts';
import { loadPackage } from '../service/packages.ts';
import type { Service } from '../service/service.ts';
import { spaceState } from '../store/spaces.ts';
import type { RulePackage } from '../upgrade/catalog.ts';
import { counted, digits } from '../wording.ts';
import type { ServeFlags } from './flags.ts';
import { readInput } from './job.ts';

export interface Files {
  readonly packages: readonly (readonly [path: string, source: RulePackage])[];
  readonly rules: readonly [path: string, file: RuleFile] | undefined;
}

export async function readFiles(path: string | undefined, flags: ServeFlags): Promise<Files> {
  const rules = path === undefined ? undefined : ([path, await readInput(path, flags)] as const);
  const packages: [string, RulePackage][] = [];
  for (const name of flags.package ?? []) packages.push([name, await openPackage(name)]);
  if (rules?.[1].vendorRules) packages.push([rules[0], rules[1].vendorRules]);
  return { packages, rules };
}

/** No user can have this name. */
const ACTOR = { user: '(start)' };

/** Yields what there is to say. Packages come first, since they decide which rules are prebuilt. */
export async function* loadFiles(
  service: Service,
  { packages, rules }: Files,
): AsyncGenerator<string> {
  for (const [path, source] of packages) {
    const { isNew, assets } = await loadPackage(service, source, ACTOR);
    yield `${path}: ${isNew ? `added ${counted(assets.size, 'rule version')} to` : 'already in'} the catalog`;
    yield* source.warnings;
  }
  const space = await spaceState(service.database.reader, 'default');
  if (!rules || !space) return;

  const [path, file] = rules;
  const lineEnd = Buffer.from('\n');
  const lines = file.objects.flatMap(({ kind, bytes }) => (kind === 'bad' ? [] : [bytes, lineEnd]));
  const call = { service, space, actor: ACTOR, operationId: randomUUID() };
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
