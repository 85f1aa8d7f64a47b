// The flyout over the table of updates. It steps through the table's order, across its pages.
import type { ReactNode } from 'react';
import { digits } from '../../src/wording.ts';
import { queryClient, refreshAll, updates, type Updates } from '../api/queries.ts';
import { toastError } from '../kit/toasts.tsx';
import { LazyUpgradeFlyout } from '../review/on-demand.tsx';
import { bodyOf, type UpdatesView } from './query.ts';

interface BacklogProps {
  readonly ruleId: string;
  readonly view: UpdatesView;
  /** Undefined until the page that the address names has loaded. */
  readonly list: Updates | undefined;
}

export function Backlog({ ruleId, view, list }: BacklogProps): ReactNode {
  const { page, per_page } = view.paging;
  const index = list?.rules.findIndex(({ rule_id }) => rule_id === ruleId) ?? -1;
  const position = (page - 1) * per_page + index;

  async function open(at: number, isOutdated = false): Promise<void> {
    const wanted = Math.floor(at / per_page) + 1;
    const isAtHand = wanted === page && !isOutdated;
    const found = isAtHand
      ? list
      : await queryClient.fetchQuery({ ...updates(bodyOf(view, wanted)), gcTime: 1000 });
    // The user may have closed the flyout or moved on meanwhile.
    if (new URLSearchParams(location.search).get('rule') !== ruleId) return;
    const rule = found?.rules[at % per_page]?.rule_id;
    view.change({ rule, ...(rule && wanted !== page && { page: wanted }) }, true);
  }

  function stepTo(at: number): (() => void) | undefined {
    return list && at >= 0 && at < list.total ? () => void open(at).catch(toastError) : undefined;
  }

  /** The next rule has moved up into this one's place. */
  async function moveOn(): Promise<void> {
    const close = (): void => view.change({ rule: undefined }, true);
    if (index === -1) close();
    else await open(position, true).catch(close);
    await refreshAll();
  }

  return (
    <LazyUpgradeFlyout
      ruleId={ruleId}
      listed={list?.rules[index]}
      steps={{
        place: list && index >= 0 ? `${digits(position + 1)} of ${digits(list.total)}` : undefined,
        previous: index >= 0 ? stepTo(position - 1) : undefined,
        next: stepTo(position + 1),
      }}
      onClose={() => view.change({ rule: undefined })}
      onWritten={moveOn}
    />
  );
}
