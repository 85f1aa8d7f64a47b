// Requests to one server, through the environment's proxy. Credentials go to that server alone.
import { X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import { EnvHttpProxyAgent, fetch, Pool, type FormData, type Response } from 'undici';
import manifest from '../../package.json' with { type: 'json' };
import { mebibytes } from '../formats/limits.ts';
import { readBytes } from '../formats/read-bytes.ts';
import { toUtf8 } from '../formats/text.ts';
import { InputError } from '../input-error.ts';
import { shown } from './address.ts';
import { asNetworkError, NetworkError } from './network-error.ts';

export interface Peer {
  /** Paths are added to it. */
  readonly url: URL;
  readonly authorization?: string | undefined;
  /** A file with the certificates of a private authority, which is trusted beside the public ones. */
  readonly caFile?: string | undefined;
  /** Whether a redirect may lead to another host, without the credentials. */
  readonly mayLeave: boolean;
  /** How long it may stay silent. */
  readonly answerMs: number;
}

export interface HttpRequest {
  readonly method?: 'GET' | 'POST' | 'PUT';
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | FormData | undefined;
  readonly maxBytes: number;
  readonly onProgress?: ((bytes: number, total: number | undefined) => void) | undefined;
}

export interface Answer {
  readonly status: number;
  readonly bytes: Buffer;
}

const MAX_REDIRECTS = 5;
/** An answer that trickles in more slowly than this would never end. */
const MIN_BYTES_PER_MS = 1;

async function authorities(file: string): Promise<string[]> {
  const bytes = await readBytes(file, file);
  // A DER file starts with a SEQUENCE.
  const blocks =
    bytes[0] === 0x30
      ? [bytes]
      : toUtf8(bytes, file)
          .toString()
          .match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  try {
    if (blocks)
      return [...rootCertificates, ...blocks.map((block) => new X509Certificate(block).toString())];
  } catch {
    // A damaged certificate gets the same message as none.
  }
  const remedy = 'Give a file that has "-----BEGIN CERTIFICATE-----" in it.';
  throw new InputError({
    code: 'wrong-kind',
    file,
    reason: 'It holds no readable certificate.',
    remedy,
  });
}

export class Http {
  /** The server's address, fit for messages. */
  readonly place: string;
  readonly #peer: Peer;
  #agent: Promise<EnvHttpProxyAgent> | undefined;

  constructor(peer: Peer) {
    this.#peer = peer;
    this.place = shown(peer.url);
  }

  /** `path` may be a whole address. Any status is an answer; the rest is a NetworkError. */
  async send(path: string, request: HttpRequest): Promise<Answer> {
    const dispatcher = await (this.#agent ??= this.#newAgent());
    const { method = 'GET', body } = request;
    const { authorization, url: home } = this.#peer;
    let url = new URL(path.startsWith('/') ? this.place + path : path);
    let hasAnswered = false;
    try {
      for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
        const headers = {
          'user-agent': `rulegraft/${manifest.version}`,
          ...request.headers,
          ...(authorization && url.origin === home.origin && { authorization }),
        };
        const response = await fetch(url, {
          method,
          headers,
          body,
          dispatcher,
          redirect: 'manual',
        });
        hasAnswered = true;
        const location =
          response.status >= 300 && response.status < 400 && response.headers.get('location');
        if (!location)
          return { status: response.status, bytes: await this.#read(response, request) };
        await response.body?.cancel();
        url = this.#redirected(url, location, method === 'GET' || response.status >= 307);
      }
    } catch (error) {
      throw asNetworkError(error, this.place, hasAnswered);
    }
    throw new NetworkError(this.place, 'It redirects in a circle.', 'Check the address.');
  }

  async close(): Promise<void> {
    await this.#agent?.then(
      (agent) => agent.destroy(),
      () => undefined,
    );
  }

  async #newAgent(): Promise<EnvHttpProxyAgent> {
    const { caFile, answerMs } = this.#peer;
    const tls = caFile ? { ca: await authorities(caFile) } : {};
    // Given to the agent, the timeouts would not hold for the connections to a proxy.
    const newPool = (origin: string | URL, options: object): Pool =>
      new Pool(origin, { ...options, headersTimeout: answerMs, bodyTimeout: answerMs });
    try {
      return new EnvHttpProxyAgent({
        connect: tls,
        requestTls: tls,
        proxyTls: tls,
        // Many proxies tunnel only to port 443.
        proxyTunnel: false,
        factory: newPool,
        clientFactory: newPool,
      });
    } catch {
      const reason = 'HTTPS_PROXY or HTTP_PROXY is not a web address.';
      throw new InputError({
        code: 'invalid',
        reason,
        remedy: 'Set it like http://proxy.example.org:3128',
      });
    }
  }

  #redirected(from: URL, location: string, keepsMethod: boolean): URL {
    const to = URL.parse(location, from.href);
    const isHome = to?.origin === this.#peer.url.origin;
    const isAsSafe = to?.protocol === 'https:' || to?.protocol === from.protocol;
    const hasPassword = Boolean(to?.username || to?.password);
    if (to && keepsMethod && !hasPassword && (isHome || (this.#peer.mayLeave && isAsSafe)))
      return to;
    throw new NetworkError(
      this.place,
      `It redirects to ${to ? shown(to) : 'no valid address'}. That was not followed, and no credentials went there.`,
      'If the server has moved there, give that address. If it is a sign-in page, use an address that takes API calls.',
    );
  }

  async #read(response: Response, { maxBytes, onProgress }: HttpRequest): Promise<Buffer> {
    const total = Number(response.headers.get('content-length')) || undefined;
    const chunks: Uint8Array[] = [];
    const due = performance.now() + this.#peer.answerMs;
    let size = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      size += chunk.length;
      if (size > maxBytes) {
        const reason = `Its answer is larger than the limit of ${mebibytes(maxBytes)}.`;
        throw new NetworkError(this.place, reason, 'Check the address.');
      }
      if (performance.now() > due + size / MIN_BYTES_PER_MS)
        throw new NetworkError(
          this.place,
          'Its answer comes too slowly to end.',
          'Try again later.',
        );
      chunks.push(chunk);
      onProgress?.(size, total);
    }
    return Buffer.concat(chunks);
  }
}
