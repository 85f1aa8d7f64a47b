import { Checkbox, Stack } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { MIB } from '../../src/formats/limits.ts';
import { counted, digits } from '../../src/wording.ts';
import { ask, RULES } from '../api/client.ts';
import type { Mishap } from '../api/writes.ts';
import { DropZone } from '../kit/drop-zone.tsx';
import { Mishaps, writing } from '../kit/outcome.tsx';
import { withProgress } from '../kit/progress.tsx';
import { Sentences } from '../kit/text.tsx';
import { toast } from '../kit/toasts.tsx';
import { Callout } from '../kit/tone.tsx';
import { kindOf } from './file-kind.ts';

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

interface Result {
  readonly file: string;
  readonly done: number;
  readonly failed: readonly Mishap[];
  /** Exception lists and connectors. */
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

/** An estimate, for the progress bar alone. */
async function ruleCountOf(content: Blob): Promise<number | undefined> {
  return content.size > 100 * MIB ? undefined : (await content.text()).match(/"rule_id"/g)?.length;
}

async function importFile(file: File, overwrite: boolean): Promise<Result> {
  const content = await contentOf(file);
  const body = new FormData();
  // The server goes by the content, but wants Kibana's extension.
  body.set('file', content, 'rules.ndjson');
  const query = {
    overwrite,
    overwrite_exceptions: overwrite,
    overwrite_action_connectors: overwrite,
  };
  const answer = await withProgress(`Importing ${file.name}`, await ruleCountOf(content), () =>
    ask<Answer>('POST', `${RULES}/_import`, { body, query }),
  );
  const mishapOf = ({ rule_id, list_id, id, error }: ImportError): Mishap => ({
    name: [rule_id, list_id, id].find((name) => name && name !== '(unknown id)') ?? file.name,
    reason: error.message,
  });
  const { success_count: done, errors, warnings = [] } = answer;
  if (done + errors.length === 0)
    throw new Error(
      'The file holds no rules. In Kibana: Security > Rules, select all, Bulk actions > Export.',
    );
  const others = [...answer.exceptions_errors, ...answer.action_connectors_errors].map(mishapOf);
  return { file: file.name, done, failed: errors.map(mishapOf), others, warnings };
}

function countsOf({ done, failed }: Result): string {
  return `${counted(done, 'rule')} imported${failed.length > 0 ? `, ${digits(failed.length)} failed` : ''}`;
}

export function ImportRules(): ReactNode {
  const [overwrite, setOverwrite] = useState(false);
  const [results, setResults] = useState<readonly Result[]>([]);
  const write = useMutation({
    mutationFn: (files: File[]) =>
      writing(async () => {
        setResults([]);
        for (const file of files) {
          const result = await importFile(file, overwrite).catch((error: Error) => {
            throw new Error(`${file.name}: ${error.message}`);
          });
          setResults((old) => [...old, result]);
          if (result.failed.length === 0) toast({ tone: 'good', title: countsOf(result) });
        }
      }),
  });
  return (
    <Stack gap="sm">
      <Checkbox
        label="Overwrite existing rules"
        description="A rule, exception list or connector in the file replaces the one with the same id."
        checked={overwrite}
        onChange={({ target }) => setOverwrite(target.checked)}
      />
      <DropZone
        prompt="Drop a rule export (.ndjson) here"
        choose="Choose an export"
        isBusy={write.isPending}
        onFiles={write.mutate}
      />
      {results.map((result, index) => {
        const { file, failed, others, warnings } = result;
        const tone =
          failed.length > 0 ? 'bad' : others.length + warnings.length > 0 ? 'warn' : 'good';
        return (
          <Callout key={index} tone={tone} title={`${file}: ${countsOf(result)}`}>
            <Mishaps label="Rules that were not imported" items={failed} />
            <Mishaps label="Lists and connectors that were not imported" items={others} />
            {warnings.map((warning) => (
              <div key={warning}>
                <Sentences text={warning} />
              </div>
            ))}
          </Callout>
        );
      })}
      {write.error && (
        <Callout tone="bad" title="Not imported">
          {write.error.message}
        </Callout>
      )}
    </Stack>
  );
}
