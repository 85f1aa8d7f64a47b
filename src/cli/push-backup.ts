// Saves all of a space's rules before a push.
import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { parseExport } from '../formats/export-reader.ts';
import { batches } from '../formats/write-files.ts';
import { planOutput } from '../formats/write-rules.ts';
import type { Kibana } from '../kibana/client.ts';
import { withAttachments } from '../kibana/read.ts';
import type { Rule } from '../rule/rule.ts';
import { listed } from '../wording.ts';
import { writeOutputs } from './output.ts';

/** An earlier backup may be the only one from before a push, so none is replaced. */
function freeName(name: string): string {
  const stem = name.slice(0, name.length - extname(name).length);
  let path = name;
  for (let count = 2; existsSync(path); count++) path = `${stem}-${count}${extname(name)}`;
  return path;
}

export async function saveBackup(
  kibana: Kibana,
  rules: readonly Rule[],
  name = `rulegraft-backup-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}.ndjson`,
): Promise<{ path: string; warnings: readonly string[] }> {
  const path = freeName(name);
  const { lines, warnings } = await withAttachments(kibana, rules);
  const bytes = Buffer.concat([...batches(lines)]);
  const { files } = planOutput(path, parseExport(bytes, path), new Map(), { split: true });
  const parts = files.length > 1 ? files : [];
  await writeOutputs([{ path, chunks: [bytes] }, ...parts]);
  if (parts.length === 0) return { path, warnings };
  const names = listed(parts.map((part) => part.path));
  return {
    path,
    warnings: [
      ...warnings,
      `The backup is too large for Kibana's import, so it is also in parts: ${names}.`,
    ],
  };
}
