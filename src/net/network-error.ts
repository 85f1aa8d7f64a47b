// Words what went wrong on the way to a server.
import { errorCode } from '../formats/system-error.ts';
import { InputError } from '../input-error.ts';

/** `unreachable`: no server was reached at all. `passing`: trying again may help. */
type Kind = 'unreachable' | 'passing' | 'lasting';

export class NetworkError extends InputError {
  readonly isPassing: boolean;
  readonly isUnreachable: boolean;

  constructor(place: string, reason: string, remedy: string, kind: Kind = 'lasting') {
    super({ code: 'network', file: place, reason, remedy });
    this.isPassing = kind === 'passing';
    this.isUnreachable = kind === 'unreachable';
  }
}

/** The server has turned the request away for now, and done nothing. */
export class Busy extends NetworkError {}

const ADDRESS = 'Check the address and port, and HTTPS_PROXY if you are behind a proxy.';

const CAUSES: readonly (readonly [code: RegExp, reason: string, remedy: string, kind?: Kind])[] = [
  [/^(?:ENOTFOUND|EAI_AGAIN|EAI_FAIL)$/, 'The host name is unknown.', ADDRESS, 'unreachable'],
  [/^ECONNREFUSED$/, 'Nothing listens there: the connection was refused.', ADDRESS, 'unreachable'],
  [
    /^(?:EHOSTUNREACH|ENETUNREACH|ETIMEDOUT|UND_ERR_CONNECT_TIMEOUT)$/,
    'The host cannot be reached.',
    ADDRESS,
    'unreachable',
  ],
  [
    /ALTNAME/,
    'Its certificate is for another host name.',
    'Use the name that the certificate was issued for.',
  ],
  [
    /^CERT_(?:HAS_EXPIRED|NOT_YET_VALID)$/,
    'Its certificate has expired, or is not valid yet.',
    "Renew the certificate, or correct this machine's clock.",
  ],
  [
    /CERT|UNABLE_TO_VERIFY/,
    'Its certificate is signed by no authority that is trusted here.',
    "Give your authority's certificate with --ca-file FILE.pem.",
  ],
  [
    /^ERR_SSL|^EPROTO$/,
    'It does not speak HTTPS.',
    'Check the port, or whether the address should start with http://.',
  ],
  [
    /^HPE_/,
    'It does not speak HTTP.',
    'Check the port, or whether the address should start with https://.',
  ],
  [/TIMEOUT/, 'It took too long to answer.', 'Try again.', 'passing'],
  [
    /^(?:ECONNRESET|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH|Z_\w+)$/,
    'The connection was cut.',
    'Try again. If it happens at once, check whether the address should start with https://.',
    'passing',
  ],
  [
    /^bad port$/,
    'Its port is one that web clients block, as other protocols use it.',
    'Serve it on another port.',
  ],
];

/** undici's parser may leave its errors without a code. */
function codeOf(error: Error): string | undefined {
  return error.name === 'HTTPParserError' ? 'HPE_' : errorCode(error);
}

/** The error itself is not kept as a cause, since it may hold the request. */
export function asNetworkError(error: unknown, place: string, hasAnswered = false): unknown {
  if (error instanceof InputError || !(error instanceof Error)) return error;
  let last = error;
  for (let next: unknown = error; next instanceof Error; next = next.cause) {
    last = next;
    const code = codeOf(next) ?? next.message;
    const [, reason, remedy, kind] = CAUSES.find(([pattern]) => pattern.test(code)) ?? [];
    if (!reason || !remedy) continue;
    if (!hasAnswered) return new NetworkError(place, reason, remedy, kind);
    return new NetworkError(place, reason, 'Try again.', kind === 'passing' ? kind : 'lasting');
  }
  const proxyStatus = /^Proxy (?:response \((\d+)\)|Authentication Required \((\d+)\))/.exec(
    last.message,
  );
  if (proxyStatus) {
    const reason = `The proxy refused the request, with status ${proxyStatus[1] ?? proxyStatus[2]}.`;
    return new NetworkError(place, reason, 'Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY.');
  }
  return new NetworkError(
    place,
    `The request failed: ${errorCode(last) ?? last.message}.`,
    ADDRESS,
    hasAnswered ? 'lasting' : 'unreachable',
  );
}
