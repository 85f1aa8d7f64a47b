import type { RuleFile } from '../formats/export-reader.ts';
import { readRuleFiles, readRules } from '../formats/read-rules.ts';
import { InputError } from '../input-error.ts';
import { STANDARD_STREAM, type UpgradeFlags } from './flags.ts';

export async function readInput(
  rules: string,
  { encoding, write }: Pick<UpgradeFlags, 'encoding' | 'write'>,
): Promise<RuleFile> {
  if (write) return readRuleFiles(rules, { encoding });
  if (rules !== STANDARD_STREAM) return readRules(rules, { encoding });
  if (!process.stdin.isTTY) return readRules(process.stdin, { encoding, name: 'standard input' });
  throw new InputError({
    code: 'invalid',
    reason: '"-" reads the rules from standard input, but nothing is piped in.',
    remedy: "Pipe an export in, or give the export's path.",
  });
}
