import type * as z from 'zod';
import { faultsOf, pathOf, type Fault } from '../rule/faults.ts';

/** Which of Kibana's error bodies a refusal gets. */
export type RefusalShape =
  /** The framework's: `statusCode`, `error` and `message`. */
  | 'framework'
  /** A rule handler's: `status_code` and `message`. */
  | 'handler'
  /** The same, with a list of messages. */
  | 'checks';

/** A request that is turned down, with the status and words of Kibana's API. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly status: number;
  readonly shape: RefusalShape;
  readonly messages: readonly string[];

  constructor(status: number, message: string | string[], shape: RefusalShape = 'handler') {
    super([message].flat().join('; '));
    this.status = status;
    this.shape = shape;
    this.messages = [message].flat();
  }
}

const MAX_SHOWN = 5;

export function refuseFaults(faults: readonly Fault[], where: 'body' | 'query' = 'body'): void {
  if (faults.length === 0) return;
  const own = faults.filter(({ kind }) => kind !== 'relation');
  if (own.length === 0) {
    const messages = faults.map(({ path, problem }) => `${pathOf(path)} ${problem}`);
    throw new Refusal(400, messages, 'checks');
  }
  const shown = own
    .slice(0, MAX_SHOWN)
    .map(({ path, problem }) => (path.length > 0 ? `${pathOf(path)}: ${problem}` : problem));
  if (own.length > MAX_SHOWN) shown.push(`and ${own.length - MAX_SHOWN} more`);
  throw new Refusal(400, `[request ${where}]: ${shown.join(', ')}`, 'framework');
}

export function parsed<T>(schema: z.ZodType<T>, value: unknown, where: 'body' | 'query'): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  refuseFaults(faultsOf(schema, value), where);
  throw result.error;
}

/** The result of some work on one of many rules, or why it was refused. */
export function orRefusal<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
