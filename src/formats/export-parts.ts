// Splits an export into files that Kibana's import takes.
import { bundlesOf, linksOf } from './export-links.ts';
import type { ExportObject } from './export-objects.ts';
import { KIBANA_IMPORT } from './limits.ts';

/** The limit is on the whole request, of which the upload's framing takes a little. */
const MAX_BYTES = KIBANA_IMPORT.bytes - 4096;

export interface Load {
  readonly bytes: number;
  readonly rules: number;
}

export function loadOf(
  objects: readonly ExportObject[],
  start: Load = { bytes: 0, rules: 0 },
): Load {
  return {
    bytes: objects.reduce(
      (sum, object) => sum + (object.size ?? object.bytes.length) + 1,
      start.bytes,
    ),
    rules: objects.filter(({ kind }) => kind === 'rule').length + start.rules,
  };
}

export function fitsImport({ bytes, rules }: Load): boolean {
  return bytes <= MAX_BYTES && rules <= KIBANA_IMPORT.rules;
}

/**
 * Each part holds the lists and connectors that its rules need, so the parts can be imported in any
 * order. The summary is left out, since its counts fit no part.
 */
export function splitExport(objects: readonly ExportObject[]): ExportObject[][] {
  const links = linksOf(objects);
  const needed = new Set(objects.flatMap(links));
  const rest = objects.filter((object) => object.kind !== 'summary' && !needed.has(object));

  let part = new Set<ExportObject>();
  let load = loadOf([]);
  const parts = [part];
  for (const bundle of bundlesOf(rest)) {
    const whole = [...bundle, ...bundle.flatMap(links)];
    load = loadOf(
      whole.filter((object) => !part.has(object)),
      load,
    );
    if (!fitsImport(load) && part.size > 0) {
      part = new Set();
      parts.push(part);
      load = loadOf(whole);
    }
    for (const object of whole) part.add(object);
  }
  return parts.map((members) => objects.filter((object) => members.has(object)));
}
