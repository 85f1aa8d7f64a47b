import { Stack } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { counted } from '../../src/wording.ts';
import { ask } from '../api/client.ts';
import { DropZone } from '../kit/drop-zone.tsx';
import { writing } from '../kit/outcome.tsx';
import { withProgress } from '../kit/progress.tsx';
import { toast } from '../kit/toasts.tsx';
import { Callout } from '../kit/tone.tsx';
import { fileError, kindOf } from './dropped-file.ts';

interface Answer {
  readonly items: readonly unknown[];
  readonly warnings?: readonly string[];
}

async function upload(file: File): Promise<void> {
  if ((await kindOf(file)) === 'other')
    throw new Error(
      'This is no zip. A package is named like security_detection_engine-9.4.11.zip, and your own rules go into the next step.',
    );
  const { items, warnings = [] } = await withProgress(`Adding ${file.name}`, undefined, () =>
    ask<Answer>('POST', '/api/fleet/epm/packages', { body: file }),
  );
  const title = `${counted(items.length, 'rule version')} in the catalog`;
  toast({
    tone: warnings.length > 0 ? 'warn' : 'good',
    title,
    message: [`From ${file.name}.`, ...warnings].join(' '),
  });
}

export function AddPackage({ prompt, choose }: { prompt: string; choose: string }): ReactNode {
  const write = useMutation({
    mutationFn: (files: File[]) =>
      writing(async () => {
        for (const file of files) {
          await upload(file).catch((error: Error) => {
            throw fileError(file, error);
          });
        }
      }),
  });
  return (
    <Stack gap="sm" mt="xs">
      <DropZone prompt={prompt} choose={choose} isBusy={write.isPending} onFiles={write.mutate} />
      {write.error && (
        <Callout tone="bad" title="The package was not added">
          {write.error.message}
        </Callout>
      )}
    </Stack>
  );
}
