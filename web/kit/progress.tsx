// Shows how far a long request has come.
import { Progress, Text } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { digits } from '../../src/wording.ts';
import { ask, OWN } from '../api/client.ts';
import type { Page } from '../api/types.ts';

const QUIET_MS = 300;
const POLL_MS = 400;
/** Fewer rules than this are written at once. */
const FEW = 50;

/** Each rule that is written adds one entry to the history. */
async function writesSoFar(): Promise<number> {
  return (await ask<Page<unknown>>('GET', `${OWN}/history`, { query: { per_page: 0 } })).total;
}

/** `rules` is how many rules the work will write, where that is known. */
export async function withProgress<T>(
  title: string,
  rules: number | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const start = rules && rules > FEW ? await writesSoFar() : undefined;
  const total = start === undefined ? undefined : rules;
  const view = (done: number): Parameters<typeof notifications.show>[0] => ({
    title,
    role: 'status',
    className: 'toast',
    color: 'transparent',
    loading: true,
    loaderProps: { color: 'blue' },
    withBorder: true,
    autoClose: false,
    withCloseButton: false,
    message: (
      <>
        <Progress
          aria-label={title}
          my={6}
          animated={!total}
          value={total ? (100 * done) / total : 100}
        />
        {total && <Text size="xs">{`${digits(done)} of ${digits(total)}`}</Text>}
      </>
    ),
  });

  let id: string | undefined;
  let isOver = false;
  async function tick(): Promise<void> {
    id ??= notifications.show(view(0));
    if (start === undefined || !total) return;
    // The work's own failure is the one to report.
    const now = await writesSoFar().catch(() => undefined);
    if (isOver || now === undefined) return;
    notifications.update({ ...view(Math.min(now - start, total)), id });
    timer = setTimeout(() => void tick(), POLL_MS);
  }
  let timer = setTimeout(() => void tick(), QUIET_MS);
  try {
    return await work();
  } finally {
    isOver = true;
    clearTimeout(timer);
    if (id) notifications.hide(id);
  }
}
