// What several pages read. Any write refreshes all of it.
import { focusManager, QueryClient, type UseQueryOptions } from '@tanstack/react-query';
import { ask, OWN, PREBUILT, RULES, type Sending } from './client.ts';
import type {
  BaseVersion,
  Package,
  Review,
  Rule,
  Space,
  Status,
  Update,
  UpdateStats,
  User,
} from './types.ts';

const REVIEW_REFRESH_MS = 5 * 60_000;

export const queryClient = new QueryClient({
  defaultOptions: {
    // The server may be on this machine, so being offline is no reason to wait.
    queries: { retry: false, networkMode: 'always' },
    mutations: { networkMode: 'always' },
  },
});

// By default only a hidden tab counts, and not a window beside another.
focusManager.setEventListener((notify) => {
  const listener = (): void => notify();
  const events = ['visibilitychange', 'focus'];
  for (const event of events) addEventListener(event, listener);
  return () => events.forEach((event) => removeEventListener(event, listener));
});

export function refreshAll(): Promise<void> {
  return queryClient.invalidateQueries();
}

export function read<T>(path: string, query?: Sending['query']): UseQueryOptions<T> {
  return { queryKey: [path, query], queryFn: () => ask<T>('GET', path, { query }) };
}

export const me = { ...read<User>(`${OWN}/me`), staleTime: 10_000 };
export const spaces = { ...read<Space[]>('/api/spaces/space'), staleTime: 10_000 };
export const packages = read<{ data: Package[]; kibana_version?: string }>(`${OWN}/packages`);
export const status = read<{ stats: Status }>(`${PREBUILT}/status`, { copies: true });
export const ruleCount = read<{ total: number }>(`${RULES}/_find`, { per_page: 0 });
export const tagsInUse = read<string[]>('/api/detection_engine/tags');

export function ruleWithId(id: string): UseQueryOptions<Rule> {
  return { ...read<Rule>(RULES, { id }), gcTime: 0 };
}

export function baseOf({ id }: Rule): UseQueryOptions<BaseVersion> {
  return { ...read<BaseVersion>(`${PREBUILT}/base_version`, { id }), gcTime: 0 };
}

export type Updates = Review<Update>;

/** Nothing is kept once it is off the screen, since a review must never open on old data. */
function review<T>(body: object): UseQueryOptions<T> {
  const path = `${PREBUILT}/upgrade/_review`;
  return {
    queryKey: [path, body],
    queryFn: () => ask<T>('POST', path, { body: { ...body, copies: true } }),
    refetchInterval: REVIEW_REFRESH_MS,
    gcTime: 0,
  };
}

/** To count, the server compares every update once. No page of them waits for that. */
export const updateStats = review<{ stats: UpdateStats }>({ per_page: 0 });

export function updates(body: object): UseQueryOptions<Updates> {
  return review({ ...body, stats: false });
}

export function updateOf(ruleId: string): UseQueryOptions<Updates> {
  return updates({ filter: { rule_ids: [ruleId] } });
}
