// The three languages that a rule's file can be in, behind one face.
import type { JsonObject } from '../../rule/json.ts';
import type { Rule } from '../../rule/rule.ts';
import type { InputRule } from '../../upgrade/input.ts';
import type { Change, Files } from './spell.ts';
import type { TextFile } from './text-file.ts';

export type Sides<T> = Readonly<Record<'base' | 'current' | 'target', T>>;

export interface Parsed {
  /** With line feeds only. */
  readonly text: string;
  readonly value: JsonObject;
}

export interface Dialect {
  readonly name: 'TOML' | 'JSON' | 'YAML';
  /** Throws an InputError with the line. */
  parse(text: string, file: string): unknown;
  /** Undefined if the document is no rule. */
  ruleOf(document: JsonObject): Rule | undefined;
  /** The document that holds the changed rule. */
  documentOf(change: Change, documents: Files): JsonObject;
  /** The text with only the differing values changed. */
  splice(old: Parsed, next: JsonObject, donor?: Parsed): string;
  /** `text` was edited from current's. It gets the comments that target added. */
  mergeComments(text: string, sides: Sides<string>): string;
}

/** A file that is one rule. */
export interface RuleDocument extends TextFile, Parsed {
  readonly dialect: Dialect;
  /** With its version, wherever that is kept. */
  readonly rule: Rule;
  readonly numbering: InputRule['numbering'];
  readonly isDeprecated: boolean;
}
