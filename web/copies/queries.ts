import type { Kinship } from '../../src/manage/kinship.ts';
import type { LinkRequest } from '../../src/service/copies.ts';
import { OWN } from '../api/client.ts';
import { read } from '../api/queries.ts';
import { write, type Outcome } from '../api/writes.ts';

export type { Kinship };

export const copies = read<{ data: Kinship[] }>(`${OWN}/copies`);

export function link(links: readonly LinkRequest[]): Promise<Outcome> {
  return write(`${OWN}/copies/_link`, { body: { links } });
}
