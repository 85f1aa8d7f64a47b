// Calls one space of a live Kibana, and says what is wrong when it cannot.
import type { FormData } from 'undici';
import { LIMITS } from '../formats/limits.ts';
import { InputError } from '../input-error.ts';
import { basicAuthorization, parseAddress } from '../net/address.ts';
import { Http, type Answer } from '../net/http.ts';
import { Busy, NetworkError } from '../net/network-error.ts';
import { isBusy, isFaulty, withRetries } from '../net/retry.ts';
import { isList, isObject, objectOf, type JsonObject } from '../rule/json.ts';
import { quote, quoteSome } from '../wording.ts';

export interface Connection {
  readonly url: string;
  readonly space?: string | undefined;
  readonly caFile?: string | undefined;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Called when Kibana is busy, before waiting for it. */
  readonly onWait?: () => void;
}

export interface Reply {
  readonly status: number;
  readonly bytes: Buffer;
  /** Undefined if the answer is not JSON. */
  readonly json: unknown;
  readonly body: JsonObject;
  /** What Kibana said of a failure. */
  readonly message: string;
}

export interface Request {
  readonly method?: 'GET' | 'POST' | 'PUT';
  readonly body?: unknown;
  readonly form?: FormData;
  /** A write is not repeated here, since the rules have to be read again first. */
  readonly writes?: boolean;
  /** Leaves the space out of the path. */
  readonly isGlobal?: boolean;
}

/** Kibana can take minutes over a write. */
const ANSWER_MS = 15 * 60_000;

const HOW_TO_SIGN_IN =
  'Set KIBANA_API_KEY, or KIBANA_USERNAME and KIBANA_PASSWORD, in the environment.';

function authorizationOf(env: Connection['env']): string {
  const key = env.KIBANA_API_KEY?.trim().replace(/^ApiKey\s+/i, '');
  const { KIBANA_USERNAME: user, KIBANA_PASSWORD: password } = env;
  if (key && /^[!-~]+$/.test(key)) return `ApiKey ${key}`;
  if (!key && user && password) return basicAuthorization(user, password);
  throw new InputError({
    code: 'invalid',
    reason: key
      ? 'KIBANA_API_KEY has spaces or other signs that no key has.'
      : 'There are no credentials for Kibana.',
    remedy: key ? "Use the key's encoded form, on one line." : HOW_TO_SIGN_IN,
  });
}

/** An address from the browser's bar will do. */
function locate({ url: text, space: named }: Connection): { url: URL; space: string } {
  const url = parseAddress(text, '--kibana', 'https://kibana.example.org:5601');
  const refuse = (reason: string, remedy: string): InputError =>
    new InputError({ code: 'invalid', reason, remedy });
  if (url.username || url.password)
    throw refuse('--kibana holds a password, where others could see it.', HOW_TO_SIGN_IN);
  const [, base = '', inPath] =
    /^(.*?)(?:\/s\/([^/]+))?(?:\/app(?:\/.*)?)?\/*$/.exec(url.pathname) ?? [];
  if (named !== undefined && inPath !== undefined && named !== inPath) {
    throw refuse(
      `--kibana names the space ${quote(inPath)}, and --space names ${quote(named)}.`,
      'Give only one.',
    );
  }
  const space = named ?? inPath ?? 'default';
  if (!/^[a-z\d_-]+$/.test(space)) {
    throw refuse(
      `${quote(space)} is not the id of a space.`,
      'The id stands after /s/ in the address, in lower case.',
    );
  }
  return { url: new URL(url.origin + base), space };
}

export class Kibana {
  readonly space: string;
  /** The address with its space, fit for messages. */
  readonly place: string;
  readonly #http: Http;
  readonly #authorization: string;
  readonly #secrets: readonly string[];
  readonly #onWait: Connection['onWait'];

  constructor(connection: Connection) {
    const { url, space } = locate(connection);
    const authorization = authorizationOf(connection.env);
    this.#authorization = authorization;
    this.#secrets = [
      authorization.replace(/^\w+ /, ''),
      connection.env.KIBANA_PASSWORD ?? '',
    ].filter((secret) => secret.length > 3);
    this.#http = new Http({
      url,
      authorization,
      caFile: connection.caFile,
      mayLeave: false,
      answerMs: ANSWER_MS,
    });
    this.#onWait = connection.onWait;
    this.space = space;
    this.place = this.#http.place + this.#prefix;
  }

  get #prefix(): string {
    return this.space === 'default' ? '' : `/s/${this.space}`;
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  /** Kibana answers for a space that does not exist as it does for an empty one. */
  async checkSpace(): Promise<void> {
    if (this.space === 'default') return;
    const { json } = await this.send('/api/spaces/space', { isGlobal: true });
    const ids = isList(json) ? json.map((space) => objectOf(space).id) : [this.space];
    if (ids.includes(this.space)) return;
    throw this.#error(
      `There is no space ${quote(this.space)} that these credentials can see.`,
      `They can see ${quoteSome(ids) || 'none'}.`,
    );
  }

  /** Any status is a reply, but for refused credentials and a server that stays down. */
  async send(
    path: string,
    { method = 'GET', body, form, writes, isGlobal }: Request = {},
  ): Promise<Reply> {
    const isInternal = path.startsWith('/internal/');
    const request = {
      method,
      maxBytes: LIMITS.fileBytes,
      body: form ?? (body === undefined ? undefined : JSON.stringify(body)),
      headers: {
        'kbn-xsrf': 'true',
        ...(body !== undefined && { 'content-type': 'application/json' }),
        // Without it, serverless answers in its newest version of the API.
        'elastic-api-version': isInternal ? '1' : '2023-10-31',
        ...(isInternal && { 'x-elastic-internal-origin': 'kibana' }),
      },
    };
    const send = async (): Promise<Answer> => {
      const sent = await this.#http.send((isGlobal ? '' : this.#prefix) + path, request);
      if (isBusy(sent)) this.#onWait?.();
      return sent;
    };
    const answer = await (writes ? send() : withRetries(send));
    const { status, bytes } = answer;
    const json = parsed(bytes);
    const said = [objectOf(json).message ?? []].flat().map(String).join('; ');
    const message = this.#secrets
      .reduce((text, secret) => text.replaceAll(secret, '***'), said)
      .slice(0, 500);
    if (status === 401) {
      const isKey = this.#authorization.startsWith('ApiKey');
      throw this.#error(
        `It does not accept the ${isKey ? 'API key' : 'user name and password'}.`,
        isKey
          ? 'Check that KIBANA_API_KEY is the encoded key, is for this deployment, and has not expired.'
          : 'Check KIBANA_USERNAME and KIBANA_PASSWORD. Serverless takes only API keys.',
      );
    }
    if (isFaulty(answer) || isBusy(answer)) {
      throw new (isBusy(answer) ? Busy : NetworkError)(
        this.place,
        `It is not available (status ${status}). ${message}`.trim(),
        'Try again later.',
        'passing',
      );
    }
    return { status, bytes, json, body: objectOf(json), message };
  }

  /** The body of a reply that has to be a success. */
  async call(path: string, request?: Request): Promise<JsonObject> {
    const reply = await this.send(path, request);
    if (reply.status === 200 && isObject(reply.json)) return reply.json;
    throw this.failure(path, reply);
  }

  failure(path: string, { status, json, body, message }: Reply): InputError {
    if (status === 403) {
      const remedy =
        'Give the user or key the Security feature in this space: Read to pull, All to push.';
      return this.#error(`These credentials lack a privilege. ${message}`.trim(), remedy);
    }
    const address = "Give Kibana's address, with its base path if it has one.";
    if (isObject(body.error) || String(body.error).startsWith('no handler found'))
      return this.#error('This is Elasticsearch, not Kibana.', address);
    if (body.ok === false)
      return this.#error(`Elastic Cloud knows no such deployment. ${message}`.trim(), address);
    if (status === 404 || (status < 400 && !isObject(json)))
      return this.#error("Kibana's rule API is not at this address.", address);
    return this.#error(
      `It answered ${path.replace(/\?.*/, '')} with status ${status}. ${message}`.trim(),
      "Kibana's log may say more.",
    );
  }

  #error(reason: string, remedy: string): InputError {
    return new NetworkError(this.place, reason, remedy);
  }
}

function parsed(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}
