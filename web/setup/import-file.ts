// Imports one dropped file, and finds out what became of its rules.
import { MIB } from '../../src/formats/limits.ts';
import { objectOf } from '../../src/rule/json.ts';
import { textOf } from '../../src/show/parts.ts';
import { ask, jsonOf, OWN, RULES, send } from '../api/client.ts';
import type { Entry, Page } from '../api/types.ts';
import { operationOf, type Mishap, type Names, type Outcome } from '../api/writes.ts';
import { withProgress } from '../kit/progress.tsx';
import { kindOf } from './dropped-file.ts';

const NO_ID = '(unknown id)';
const HOW_TO_EXPORT = 'In Kibana: Security > Rules, select all, Bulk actions > Export.';
const ENTRIES_AT_ONCE = 1000;

interface ImportError {
  readonly rule_id?: string;
  readonly list_id?: string;
  readonly id?: string;
  readonly error: { readonly status_code: number; readonly message: string };
}

type Answer = Readonly<
  Record<'errors' | 'exceptions_errors' | 'action_connectors_errors', readonly ImportError[]>
> & {
  readonly success_count: number;
  readonly warnings?: readonly string[];
};

export interface Imported {
  readonly file: string;
  readonly outcome: Outcome;
  /** The installed rules that the file has changed. */
  readonly replaced: readonly Mishap[];
  /** The exception lists and connectors that were not imported. */
  readonly others: readonly Mishap[];
  readonly warnings: readonly string[];
}

async function contentOf(file: File): Promise<Blob> {
  const kind = await kindOf(file);
  if (kind === 'zip')
    throw new Error(
      'This is a zip. If it is a rule package, add it as one. Otherwise unpack it first.',
    );
  if (kind !== 'gzip') return file;
  return new Response(file.stream().pipeThrough(new DecompressionStream('gzip')))
    .blob()
    .catch(() => {
      throw new Error('This gzip file is damaged or cut short. Export the rules again.');
    });
}

/** For messages and the progress bar alone, so it may miss rules. The server reads the file itself. */
async function namesIn(content: Blob): Promise<Names> {
  const lines = content.size > 100 * MIB ? [] : (await content.text()).split('\n');
  const rules = lines.flatMap((line) => {
    try {
      return [objectOf(JSON.parse(line))];
    } catch {
      return [];
    }
  });
  return new Map(
    rules
      .filter(({ rule_id }) => rule_id)
      .map(({ rule_id, name }) => [textOf(rule_id), textOf(name)]),
  );
}

async function replacedBy(operation_id: string, count: number): Promise<Mishap[]> {
  const entries: Entry[] = [];
  for (let page = 1; (page - 1) * ENTRIES_AT_ONCE < count; page++)
    entries.push(
      ...(
        await ask<Page<Entry>>('GET', `${OWN}/history`, {
          query: { operation_id, page, per_page: ENTRIES_AT_ONCE },
        })
      ).data,
    );
  return entries
    .filter(({ changed_keys }) => changed_keys.length > 0)
    .map(({ name, changed_keys }) => ({
      name,
      reason: `The file replaced its ${changed_keys.join(', ')}.`,
    }));
}

export async function importFile(file: File, overwrite: boolean): Promise<Imported> {
  const content = await contentOf(file);
  const names = await namesIn(content);
  const body = new FormData();
  // The server goes by the content, but wants Kibana's extension.
  body.set('file', content, 'rules.ndjson');
  const query = {
    overwrite,
    overwrite_exceptions: overwrite,
    overwrite_action_connectors: overwrite,
  };
  const response = await withProgress(`Importing ${file.name}`, names.size, () =>
    send('POST', `${RULES}/_import`, { body, query }),
  );
  const answer = await jsonOf<Answer>(response);

  const { success_count: done, errors, warnings = [] } = answer;
  if (done === 0 && names.size === 0 && errors.every(({ rule_id }) => rule_id === NO_ID))
    throw new Error(
      `No rule could be read. ${errors[0]?.error.message ?? ''} Give a rule export. ${HOW_TO_EXPORT}`,
    );
  const mishapOf = ({ rule_id = NO_ID, list_id, id, error }: ImportError): Mishap => ({
    name: (rule_id === NO_ID ? (list_id ?? id) : names.get(rule_id) || rule_id) ?? file.name,
    reason:
      error.status_code === 409
        ? 'It exists already. Tick the box to overwrite it.'
        : error.message,
  });
  const operation = done > 0 ? operationOf(response) : null;
  return {
    file: file.name,
    outcome: {
      done,
      failed: errors.map(mishapOf),
      skipped: [],
      overwritten: [],
      operations: operation ? [operation] : [],
    },
    replaced: overwrite && operation ? await replacedBy(operation, done) : [],
    others: [...answer.exceptions_errors, ...answer.action_connectors_errors].map(mishapOf),
    warnings,
  };
}
