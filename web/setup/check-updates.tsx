// Asks Elastic's package registry for the newest release, and downloads it on a second click.
import { Button, Group, Stack, TextInput } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import { IconRefresh } from '@tabler/icons-react';
import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { listed } from '../../src/wording.ts';
import { ask, OWN, SPACE } from '../api/client.ts';
import { packages } from '../api/queries.ts';
import { useWrite } from '../kit/outcome.tsx';
import { withProgress } from '../kit/progress.tsx';
import { toast } from '../kit/toasts.tsx';
import { Callout } from '../kit/tone.tsx';

interface Checked {
  readonly kibana_version: string;
  readonly version: string;
  readonly is_loaded: boolean;
}

async function download(version?: string): Promise<void> {
  const title = version ? `Downloading release ${version}` : 'Looking for the missing bases';
  const body = { version, bases_for_space: SPACE };
  const { added } = await withProgress(title, undefined, () =>
    ask<{ added: string[] }>('POST', `${OWN}/packages/_download`, { body }),
  );
  toast(
    added.length > 0
      ? { tone: 'good', title: `Added ${listed(added)} to the catalog` }
      : { tone: 'warn', title: 'The registry has no release to add' },
  );
}

export function FetchBases(): ReactNode {
  const write = useWrite(() => download());
  return (
    <Button variant="default" size="xs" loading={write.isPending} onClick={() => write.mutate()}>
      Download their bases
    </Button>
  );
}

export function CheckUpdates(): ReactNode {
  const setting = useQuery(packages).data?.kibana_version;
  const [typed, setTyped] = useLocalStorage<string | undefined>({
    key: 'rulegraft kibana version',
    getInitialValueInEffect: false,
  });
  const kibana_version = String(typed ?? setting ?? '');
  const check = useMutation({
    mutationFn: () => ask<Checked>('POST', `${OWN}/packages/_check`, { body: { kibana_version } }),
  });
  const write = useWrite(async (version: string) => {
    await download(version);
    check.reset();
  });
  const found = check.data;
  return (
    <Stack gap="sm">
      <form
        onSubmit={(event) => {
          event.preventDefault();
          check.mutate();
        }}
      >
        <Group gap="xs" align="flex-end">
          <TextInput
            label="Your Kibana's version"
            placeholder="9.1.4"
            w={170}
            value={kibana_version}
            onChange={({ target }) => {
              setTyped(target.value);
              check.reset();
            }}
          />
          <Button
            type="submit"
            variant="default"
            leftSection={<IconRefresh size={16} />}
            loading={check.isPending}
          >
            Check for updates
          </Button>
        </Group>
      </form>
      <div aria-live="polite">
        {check.error && <Callout tone="bad">{check.error.message}</Callout>}
        {found?.is_loaded && (
          <Callout tone="good">
            You have {found.version}, the newest release for Kibana {found.kibana_version}.
          </Callout>
        )}
        {found && !found.is_loaded && (
          <Callout
            tone="info"
            title={`Release ${found.version} is the newest for Kibana ${found.kibana_version}`}
            actions={
              <Button
                size="xs"
                loading={write.isPending}
                onClick={() => write.mutate(found.version)}
              >
                Download it
              </Button>
            }
          >
            Older releases come along if they hold a base that your rules lack. No rule changes.
          </Callout>
        )}
      </div>
    </Stack>
  );
}
