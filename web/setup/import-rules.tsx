import { Checkbox, Stack } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { counted } from '../../src/wording.ts';
import { DropZone } from '../kit/drop-zone.tsx';
import { countsOf, Mishaps, Undo, writing } from '../kit/outcome.tsx';
import { Sentences } from '../kit/text.tsx';
import { Callout } from '../kit/tone.tsx';
import { fileError } from './dropped-file.ts';
import { importFile, type Imported } from './import-file.ts';

function Result({ result, onUndone }: { result: Imported; onUndone: () => void }): ReactNode {
  const { file, outcome, replaced, others, warnings } = result;
  const isClean = replaced.length + others.length + warnings.length === 0;
  return (
    <Callout
      tone={outcome.failed.length > 0 ? 'bad' : isClean ? 'good' : 'warn'}
      title={`${file}: ${countsOf('imported', outcome)}`}
    >
      <Mishaps label="Rules that were not imported" items={outcome.failed} />
      <Mishaps label="Lists and connectors that were not imported" items={others} />
      {replaced.length > 0 && (
        <div>This overwrote {counted(replaced.length, 'rule')} that differed from the file:</div>
      )}
      <Mishaps label="Rules that were overwritten" items={replaced} />
      {warnings.map((warning) => (
        <div key={warning}>
          <Sentences text={warning} />
        </div>
      ))}
      {outcome.operations.length > 0 && <Undo outcome={outcome} onDone={onUndone} />}
    </Callout>
  );
}

export function ImportRules(): ReactNode {
  const [overwrite, setOverwrite] = useState(false);
  const [results, setResults] = useState<readonly Imported[]>([]);
  const write = useMutation({
    mutationFn: (files: File[]) =>
      writing(async () => {
        setResults([]);
        for (const file of files) {
          const result = await importFile(file, overwrite).catch((error: Error) => {
            throw fileError(file, error);
          });
          setResults((old) => [...old, result]);
        }
      }),
  });
  return (
    <Stack gap="sm">
      <Checkbox
        label="Overwrite existing rules"
        description="A rule, exception list or connector in the file replaces the one with the same id, and any tuning that it has here."
        checked={overwrite}
        onChange={({ target }) => setOverwrite(target.checked)}
      />
      <DropZone
        prompt="Drop a rule export (.ndjson) here"
        choose="Choose an export"
        isBusy={write.isPending}
        onFiles={write.mutate}
      />
      <Stack gap="sm" aria-live="polite">
        {results.map((result, index) => (
          <Result
            key={index}
            result={result}
            onUndone={() => setResults((old) => old.filter((other) => other !== result))}
          />
        ))}
      </Stack>
      {write.error && (
        <Callout tone="bad" title="Not imported">
          {write.error.message}
        </Callout>
      )}
    </Stack>
  );
}
