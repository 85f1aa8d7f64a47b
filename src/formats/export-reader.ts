// Sorts an export's objects into rules, what passes through, and what is reported.
import { describeFaults } from '../rule/faults.ts';
import { isObject, withoutNulls, type JsonObject } from '../rule/json.ts';
import type { Rule } from '../rule/rule.ts';
import { storedForm } from '../rule/stored.ts';
import { ruleFaults } from '../rule/validate.ts';
import { counted, digits, quote } from '../wording.ts';
import type { Problem } from '../input-error.ts';
import type { InputRule, RuleInput } from '../upgrade/input.ts';
import type { ReportError } from '../upgrade/report.ts';
import { AssetIndex } from './asset-index.ts';
import type { RuleDocument } from './documents/dialect.ts';
import type { Repository } from './documents/repository.ts';
import type { TextFile } from './documents/text-file.ts';
import { boundedFrames, kindOf, type ExportObject } from './export-objects.ts';
import { vendorRulesOf } from './review-response.ts';

/** An export as it was read. Give it to `upgradeRules`, and then to `writeRules`. */
export interface RuleFile extends RuleInput {
  /** @internal Every object, in order. */
  readonly objects: readonly ExportObject[];
  /** @internal The files that the rules stand in, if they were read to be edited. */
  readonly files?: RuleFiles;
}

/** @internal */
export interface RuleFiles {
  readonly repository: Repository;
  /** The TOML and YAML rules, and the JSON files, by path. */
  readonly documents: ReadonlyMap<string, RuleDocument>;
  readonly texts: ReadonlyMap<string, TextFile>;
}

const ALERT =
  "It is a saved object of Kibana's alerting, not an exported rule. Export the rules from Security > Rules instead.";

/** `bytes` is UTF-8. A bad object fails alone: it is reported, and kept for the output. */
export function parseExport(bytes: Buffer, file: string): RuleFile {
  const reader = new ExportReader(file);
  reader.addExport(bytes, file);
  return reader.finish();
}

/** @internal */
export class ExportReader {
  readonly #objects: ExportObject[] = [];
  readonly #rules: InputRule[] = [];
  readonly #errors: ReportError[] = [];
  readonly #warnings = new Set<string>();
  readonly #placeOfId = new Map<string, string>();
  readonly #vendorRules: AssetIndex;
  /** How many rules Kibana said that it has. */
  #total = 0;
  /** The file that is being read, if there are several. */
  #place: { readonly file?: string } = {};

  constructor(file: string) {
    this.#vendorRules = new AssetIndex(file);
  }

  enter(file: string): void {
    this.#place = { file };
  }

  addExport(bytes: Buffer, file: string): void {
    for (const frame of boundedFrames(bytes, file)) {
      if (frame.kind === 'response') this.addResponse(frame.value);
      else if (frame.kind === 'bad') this.addBad(frame.bytes, frame.line, frame.problem);
      else this.add(frame.value, frame.bytes, frame.line);
    }
  }

  addDocument(rule: Rule, numbering: InputRule['numbering']): void {
    this.#addRule(rule, Buffer.from(JSON.stringify(rule)), 1, numbering);
  }

  addUnreadable({ line, reason, remedy }: Problem): void {
    this.#errors.push({ ...this.#place, line, message: `${reason} ${remedy}` });
  }

  addResponse({ total }: JsonObject): void {
    if (typeof total === 'number') this.#total = Math.max(this.#total, total);
  }

  addBad(bytes: Buffer, line: number, problem: string): void {
    // What is bad in a folder stays in its file, and has no place in an export.
    if (bytes.length > 0 && !this.#place.file) this.#objects.push({ kind: 'bad', bytes });
    this.#errors.push({ ...this.#place, line, message: problem });
  }

  add(value: JsonObject, bytes: Buffer, line: number): void {
    const kind = kindOf(value);
    switch (kind) {
      case 'rule':
        return this.#addRule(value, bytes, line);
      case 'list':
      case 'item':
      case 'connector':
        this.#objects.push({ kind, value, bytes });
        return;
      case 'summary':
        if (!this.#place.file) this.#objects.push({ kind, bytes });
        return;
      case 'other':
        return this.addBad(bytes, line, 'It is no rule, exception list, item or connector.');
      case 'alert':
        return this.addBad(bytes, line, ALERT);
      case 'asset':
        return this.#addAsset(value.attributes, line);
      case 'review-entry':
        for (const parsed of vendorRulesOf(value)) {
          this.#vendorRules.add(parsed, `a vendor rule on line ${line}`);
        }
        return this.#addWrapped(value.current_rule, line);
      case 'saved-object-summary':
        // Like a response's paging, it describes a wrapping that the output does not have.
        return;
    }
  }

  finish(): RuleFile {
    const found = this.#rules.length + this.#errors.length;
    if (found < this.#total) {
      this.#warnings.add(
        `The file holds ${counted(found, 'rule')} of the ${digits(this.#total)} that Kibana found. Add the other pages, or raise per_page.`,
      );
    }
    return {
      objects: this.#objects,
      rules: this.#rules,
      errors: this.#errors,
      warnings: [...this.#warnings],
      vendorRules: this.#vendorRules.isEmpty ? undefined : this.#vendorRules,
    };
  }

  #addAsset(attributes: unknown, line: number): void {
    this.#warnings.add(
      "The file holds the vendor's own rules, which count as untuned. To upgrade to them, give it as --package.",
    );
    if (isObject(attributes) && attributes.deprecated === true) return;
    this.#addWrapped(attributes, line, { immutable: true });
  }

  /** `implied` is what the wrapping says of the rule. It is not written out. */
  #addWrapped(value: unknown, line: number, implied?: JsonObject): void {
    const bytes = Buffer.from(JSON.stringify(value));
    if (isObject(value)) this.#addRule({ ...implied, ...value }, bytes, line);
    else this.addBad(bytes, line, 'It is not a JSON object.');
  }

  #addRule(
    value: JsonObject,
    bytes: Buffer,
    line: number,
    numbering?: InputRule['numbering'],
  ): void {
    const place = this.#place.file ? `in ${this.#place.file}` : `on line ${line}`;
    const rule = storedForm(value);
    const faults = ruleFaults(rule);
    const label = [value.name, value.rule_id].find((text) => typeof text === 'string');
    const subject = (): string => (label === undefined ? 'The rule' : `The rule ${quote(label)}`);
    if (faults.some(({ kind }) => kind === 'shape')) {
      return this.addBad(bytes, line, `${subject()} is not valid: ${describeFaults(faults)}.`);
    }

    const { rule_id: id } = rule;
    const first = id === undefined ? undefined : this.#placeOfId.get(id);
    if (first !== undefined) {
      const problem = `The rule_id ${quote(id)} is already used ${first}, and Kibana's import would keep only the last. Delete one of the two rules, or give it a new rule_id.`;
      return this.addBad(bytes, line, problem);
    }
    if (id === undefined) faults.push({ kind: 'limit', path: ['rule_id'], problem: 'is missing' });
    else this.#placeOfId.set(id, place);
    if (faults.length > 0) {
      this.#warnings.add(
        `${subject()} ${place} may be refused by Kibana's import: ${describeFaults(faults)}.`,
      );
    }
    this.#rules.push({
      rule: withoutNulls(value, 1) as Rule,
      ...this.#place,
      line,
      ...(numbering && { numbering }),
    });
    this.#objects.push({ kind: 'rule', value, bytes });
  }
}
