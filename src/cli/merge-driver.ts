import type { Sides } from '../formats/documents/dialect.ts';
import { readBytes } from '../formats/read-bytes.ts';
import { writeFiles } from '../formats/write-files.ts';
import { visibleLine } from '../show/visible.ts';
import { EXIT } from './exit-codes.ts';
import type { DriverFlags } from './flags.ts';
import { isRebasing, LABELS, mergeLines } from './git.ts';

/** Also in UTF-16 and UTF-32. */
const RULE_ID = /r\0*u\0*l\0*e\0*_\0*i\0*d/;

export async function mergeDriver(paths: Sides<string>, flags: DriverFlags): Promise<number> {
  const { path: name = paths.current, markerSize: size } = flags;
  const read = (path: string): Promise<Buffer> => readBytes(path, path);
  const sides = {
    base: await read(paths.base),
    current: await read(paths.current),
    target: await read(paths.target),
  };
  const mayBeRule = Object.values(sides).some((bytes) => RULE_ID.test(bytes.toString('latin1')));
  // git works while the merge's code loads, which other files do without.
  const [lines, isSwapped, rules] = await Promise.all([
    mergeLines(paths, size),
    mayBeRule && isRebasing(),
    mayBeRule && import('../formats/documents/merge-sides.ts'),
  ]);
  const byLines = { ...lines, notes: [] };
  const { content, isClean, notes } = rules
    ? await rules.mergeSides({ name, sides, isSwapped, byLines, markers: { size, labels: LABELS } })
    : byLines;
  if (content !== undefined) await writeFiles([{ path: paths.current, chunks: [content] }]);
  for (const note of notes) console.error(visibleLine(`rulegraft: ${name}: ${note}`));
  return isClean ? EXIT.done : EXIT.undecided;
}
