// Kibana's `_import`. The file is read twice, so that only a batch of its rules is in memory as values.
import { boundedFrames, kindOf } from '../formats/export-objects.ts';
import { mebibytes, MIB } from '../formats/limits.ts';
import { orRefusal, Refusal } from '../manage/refusal.ts';
import { excessOf, valuesIn } from '../manage/size.ts';
import { imported, Malformed } from '../manage/writes.ts';
import { saysPrebuilt } from '../rule/customized.ts';
import type { JsonObject } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';
import type { Attachment } from '../store/attachments.ts';
import { everHeld } from '../store/history.ts';
import { counted, digits, quote, quoteSome } from '../wording.ts';
import { importAttachments, listLinker, type Overwrites } from './attachments.ts';
import { MAX_RULES } from './limits.ts';
import { pace } from './pace.ts';
import type { Call } from './service.ts';
import { writeEach } from './writing.ts';

export interface ImportOptions extends Overwrites {
  readonly overwrite?: boolean | undefined;
  /** Passes over each rule that the space has or once had, with no error. */
  readonly onlyNew?: boolean;
}

interface RuleError {
  readonly rule_id: string;
  readonly error: { readonly status_code: number; readonly message: string };
}

export interface ImportResult extends JsonObject {
  readonly success_count: number;
  readonly errors: readonly RuleError[];
  readonly warnings?: readonly string[];
}

interface Contents {
  /** The last line of each rule_id. */
  readonly rules: Map<string, { readonly bytes: Buffer; readonly line: number }>;
  readonly repeated: Set<string>;
  readonly attachments: Attachment[];
  readonly errors: RuleError[];
  count: number;
}

const UNKNOWN_ID = '(unknown id)';

function errorOf(rule_id: string, status_code: number, message: string): RuleError {
  return { rule_id, error: { status_code, message } };
}

/** Kibana gives no rule_id for a rule that breaks the schema, so our message names it. */
function refusalError(refusal: Refusal, ruleId: string, line: number | undefined): RuleError {
  const { status, message } = refusal;
  if (!(refusal instanceof Malformed)) return errorOf(ruleId, status, message);
  return errorOf(
    UNKNOWN_ID,
    status,
    `Line ${line}: The rule "${ruleId}" is not valid: ${message}.`,
  );
}

/** Unlike its rules, a file's lists and connectors are all in memory as values. */
const ATTACHED_LIMITS = { bytes: 64 * MIB, values: 3_000_000 };

function refuseMany({ bytes, values }: typeof ATTACHED_LIMITS): void {
  if (bytes <= ATTACHED_LIMITS.bytes && values <= ATTACHED_LIMITS.values) return;
  const limit = `${mebibytes(ATTACHED_LIMITS.bytes)} and ${digits(ATTACHED_LIMITS.values)} values`;
  const message = `The file's exception lists and connectors pass the limit of ${limit}. Import them in parts.`;
  throw new Refusal(413, message, 'framework');
}

async function contentsOf(text: Buffer): Promise<Contents> {
  const found: Contents = {
    rules: new Map(),
    repeated: new Set(),
    attachments: [],
    errors: [],
    count: 0,
  };
  const attached = { bytes: 0, values: 0 };
  for (const frame of boundedFrames(text, 'The file')) {
    await pace();
    if (frame.kind === 'response') continue;
    const kind = frame.kind === 'bad' ? 'bad' : kindOf(frame.value);
    const value = frame.kind === 'bad' ? {} : frame.value;
    if (kind === 'list' || kind === 'item' || kind === 'connector') {
      found.attachments.push({ kind, value });
      attached.bytes += frame.bytes.length;
      attached.values += valuesIn(value);
      refuseMany(attached);
    }
    if (['list', 'item', 'connector', 'summary'].includes(kind)) continue;

    if (++found.count > MAX_RULES)
      throw new Refusal(400, `Can't import more than ${MAX_RULES} rules`);
    const { rule_id } = value;
    const excess = kind === 'rule' && excessOf(value as Rule, frame.bytes.length);
    if (excess) {
      const message = `Line ${frame.line}: The rule ${quote(rule_id)} ${excess}.`;
      found.errors.push(errorOf(UNKNOWN_ID, 413, message));
      continue;
    }
    if (kind === 'rule' && typeof rule_id === 'string') {
      if (found.rules.has(rule_id)) found.repeated.add(rule_id);
      found.rules.set(rule_id, { bytes: frame.bytes, line: frame.line });
      continue;
    }
    let problem =
      kind === 'rule'
        ? `The rule ${quote(value.name)} has no rule_id, or one that is not text.`
        : 'It is no rule, exception list, item or connector.';
    if (frame.kind === 'bad') problem = frame.problem;
    found.errors.push(errorOf(UNKNOWN_ID, 400, `Line ${frame.line}: ${problem}`));
  }
  return found;
}

/** `text` is UTF-8. Each rule stands or falls alone. */
export async function importRules(
  call: Call,
  text: Buffer,
  options: ImportOptions,
): Promise<ImportResult> {
  const { rules, repeated, attachments, errors, count } = await contentsOf(text);
  const { overwrite = false } = options;
  for (const ruleId of overwrite ? [] : repeated) {
    errors.push(errorOf(ruleId, 400, `More than one rule with rule-id: "${ruleId}" found`));
  }
  const { exceptions, connectors } = await importAttachments(call, attachments, options);

  let succeeded = 0;
  const demoted: string[] = [];
  // The file's rules bear on the size of a batch, as the stored ones do.
  const largest = [...rules.values()].reduce(
    (most, { bytes }) => Math.max(most, bytes.length),
    call.space.largest,
  );
  const sized = { ...call, space: { ...call.space, largest } };
  await writeEach(sized, { action: 'import' }, [...rules], async (chunk, batch) => {
    const ids = chunk.map(([ruleId]) => ruleId);
    const passed = options.onlyNew ? await everHeld(batch.db, batch.space.id, ids) : undefined;
    const flats = chunk
      .filter(([ruleId]) => !passed?.has(ruleId))
      .map(([, { bytes }]) => JSON.parse(bytes.toString()) as Rule & { rule_id: string });
    const installed = await batch.rules(
      'rule_id',
      flats.map(({ rule_id }) => rule_id),
    );
    const writing = await batch.writing(
      flats.map(({ rule_id, version }) => ({
        rule_id,
        versions: [typeof version === 'number' ? version : 1],
      })),
    );
    const linked = await listLinker(batch, flats);
    for (const flat of flats) {
      const current = installed.get(flat.rule_id);
      const next = orRefusal(() => imported(linked(flat), current, writing, overwrite));
      if (next instanceof Refusal) {
        errors.push(refusalError(next, flat.rule_id, rules.get(flat.rule_id)?.line));
        continue;
      }
      batch.put(next, current);
      succeeded++;
      if (saysPrebuilt(flat) && !saysPrebuilt(next.rule)) demoted.push(flat.rule_id);
      await pace();
    }
  });

  const demotion = `No package has ${counted(demoted.length, 'rule')} that the file calls prebuilt: ${quoteSome(demoted)}. The vendor may have retired them. Each is a custom rule here until a package that has it is added.`;
  return {
    success: errors.length === 0,
    success_count: succeeded,
    rules_count: count,
    errors,
    exceptions_success: exceptions.errors.length === 0,
    exceptions_success_count: exceptions.count,
    exceptions_errors: exceptions.errors,
    action_connectors_success: connectors.errors.length === 0,
    action_connectors_success_count: connectors.count,
    action_connectors_errors: connectors.errors,
    action_connectors_warnings: [],
    ...(demoted.length > 0 && { warnings: [demotion] }),
  };
}
