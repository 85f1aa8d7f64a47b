// Requests to the server, in the space that the address names.
import { objectOf } from '../../src/rule/json.ts';
import { createSignal } from '../kit/signal.ts';

export { PREBUILT, RULES } from '../../src/manage/kibana-paths.ts';
export const OWN = '/api/rulegraft';

const [prefix = '', space = 'default'] = /^\/s\/([^/]+)/.exec(location.pathname) ?? [];
export const SPACE_PREFIX = prefix;
export const SPACE = space;

/** True from a refused request until the user has signed in again. */
export const isSignedOut = createSignal(false);

/** Its message says what to do. The status is 0 if there was no answer. */
class RequestError extends Error {
  readonly status: number;
  readonly body: unknown;

  constructor(status: number, message: string, body?: unknown) {
    super(message);
    this.status = status;
    this.body = body;
  }
}

export function hasStatus(error: unknown, status: number): error is RequestError {
  return error instanceof RequestError && error.status === status;
}

export interface Sending {
  /** A file or a form is sent as it is, and anything else as JSON. */
  readonly body?: unknown;
  readonly query?: Readonly<Record<string, string | number | boolean>>;
  /** The server refuses the write unless the rule still has this revision. */
  readonly revision?: number;
}

type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

function noAnswer(): never {
  throw new RequestError(
    0,
    'The server does not answer. Check that it is running, then try again.',
  );
}

async function failureOf(response: Response, path: string): Promise<RequestError> {
  const { status } = response;
  const body: unknown = await response.json().catch(() => undefined);
  if (status === 401 && path !== `${OWN}/login`) {
    isSignedOut.set(true);
    return new RequestError(status, 'Your sign-in had ended. Once you are signed in, try again.');
  }
  const message = [objectOf(body).message ?? []].flat().map(String).join(' ');
  const fallback = `The server answered ${status}. Check that it is running, then try again.`;
  return new RequestError(status, message || fallback, body);
}

export async function send(method: Method, path: string, sending: Sending = {}): Promise<Response> {
  const { body, query = {}, revision } = sending;
  const isRaw = body instanceof Blob || body instanceof FormData;
  const search = new URLSearchParams(
    Object.entries(query).map(([key, value]) => [key, `${value}`]),
  );
  const response = await fetch(`${SPACE_PREFIX}${path}${search.size > 0 ? `?${search}` : ''}`, {
    method,
    headers: {
      'kbn-xsrf': 'true',
      ...(body !== undefined && !isRaw && { 'content-type': 'application/json' }),
      ...(revision !== undefined && { 'if-match': `"${revision}"` }),
    },
    body: isRaw ? body : JSON.stringify(body),
  }).catch(noAnswer);
  if (!response.ok) throw await failureOf(response, path);
  return response;
}

export function jsonOf<T>(response: Response): Promise<T> {
  return response.json().catch(noAnswer) as Promise<T>;
}

export async function ask<T>(method: Method, path: string, sending?: Sending): Promise<T> {
  return jsonOf<T>(await send(method, path, sending));
}

export async function askFile(path: string, sending: Sending): Promise<Blob> {
  return (await send('POST', path, sending)).blob().catch(noAnswer);
}
