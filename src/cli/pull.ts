import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { makeFolder } from '../formats/write-files.ts';
import { InputError } from '../input-error.ts';
import { Journal } from '../kibana/journal.ts';
import { allRules, withAttachments, type Pulled } from '../kibana/read.ts';
import { unique } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';
import { visibleLine } from '../show/visible.ts';
import { counted, digits } from '../wording.ts';
import { withKibana } from './connect.ts';
import { STANDARD_STREAM, type PullFlags } from './flags.ts';
import { cacheOf } from './location.ts';
import { writeOutputs } from './output.ts';
import { asLines, print, printWhole } from './terminal.ts';

export async function pull(flags: PullFlags): Promise<void> {
  const { out, format } = flags;
  const isToml = format === 'toml';
  if (isToml && (out === STANDARD_STREAM || (await stat(out).catch(() => undefined))?.isFile())) {
    throw new InputError({
      code: 'invalid',
      file: out,
      reason: '--format toml writes a folder.',
      remedy: 'Give --out a folder, or a new name.',
    });
  }
  const { rules, place, exported } = await withKibana(flags, async (kibana) => {
    await kibana.checkSpace();
    const found = await allRules(kibana);
    const journal = await new Journal(cacheOf(flags), kibana.place).load();
    // A pull is of use without the note, as where nothing but the output can be written.
    await journal.notePull(found).catch(() => undefined);
    return {
      rules: found,
      place: kibana.place,
      exported: isToml ? undefined : await withAttachments(kibana, found),
    };
  });
  const head = `Pulled ${counted(rules.length, 'rule')} from ${place}`;
  const lines = exported
    ? await writeExport(out, exported, head)
    : await writeFolder(out, rules, head);
  await print(
    out === STANDARD_STREAM ? process.stderr : process.stdout,
    asLines(lines.map(visibleLine)),
  );
}

async function writeExport(
  out: string,
  { lines, warnings }: Pulled,
  head: string,
): Promise<string[]> {
  if (out === STANDARD_STREAM) await printWhole(lines);
  else await writeOutputs([{ path: out, chunks: lines }]);
  return [`${head}${out === STANDARD_STREAM ? '' : ` into ${out}`}.`, ...warnings];
}

async function writeFolder(
  folder: string,
  rules: readonly Rule[],
  head: string,
): Promise<string[]> {
  const { planFolder } = await import('../formats/documents/write-folder.ts');
  const { files, counts, warnings } = planFolder(folder, rules);
  for (const path of unique(files.map((file) => dirname(file.path)))) await makeFolder(path);
  await writeOutputs(files);
  const tally = Object.entries(counts).map(([what, count]) => `${digits(count)} ${what}`);
  return [`${head} into ${folder}: ${tally.join(', ')}.`, ...warnings];
}
