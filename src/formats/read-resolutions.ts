import { InputError } from '../input-error.ts';
import { isObject } from '../rule/json.ts';
import { quote } from '../wording.ts';
import type { Resolution } from '../upgrade/picks.ts';
import { parseResolutions } from '../upgrade/request.ts';
import { parseJson } from './json-value.ts';
import { readBytes } from './read-bytes.ts';
import { toUtf8 } from './text.ts';

/** Reads the `rules` array of an `upgrade/_perform` request, bare or within its object. */
export async function readResolutions(file: string): Promise<readonly Resolution[]> {
  const { value, problem } = parseJson(toUtf8(await readBytes(file, file), file));
  if (problem !== undefined) {
    const remedy =
      'Resolutions are one JSON list. "rulegraft review --rule ID" prints one to start from.';
    throw new InputError({ code: 'invalid', file, reason: problem, remedy });
  }
  if (!isObject(value)) return parseResolutions(value, file);
  if ('rule_id' in value) return parseResolutions([value], file);

  // Ignoring a pick or a dry run that was meant for all rules would do what the user did not ask.
  const other = Object.keys(value).find((key) => key !== 'rules' && key !== 'mode');
  if (other === undefined) return parseResolutions(value.rules, file);
  throw new InputError({
    code: 'invalid',
    file,
    reason: `The key ${quote(other)} has no place in a resolutions file.`,
    remedy: 'Keep only the "rules" list. Choices for all rules are options: --pick, --on-conflict.',
  });
}
