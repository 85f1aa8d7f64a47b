// Words what went wrong on the way to a server.
import { errorCode } from '../formats/system-error.ts';
import { InputError } from '../input-error.ts';

export class NetworkError extends InputError {
  /** Whether trying again may help. */
  readonly isPassing: boolean;
  /** Whether no server was reached at all. */
  readonly isUnreachable: boolean;

  constructor(place: string, reason: string, remedy: string, isPassing = false) {
    super({ code: 'network', file: place, reason, remedy });
    this.isPassing = isPassing;
    this.isUnreachable = remedy === ADDRESS;
  }
}

/** The server has turned the request away for now, and done nothing. */
export class Busy extends NetworkError {}

const ADDRESS = 'Check the address and port, and HTTPS_PROXY if you are behind a proxy.';

const CAUSES: readonly (readonly [
  code: RegExp,
  reason: string,
  remedy: string,
  isPassing?: true,
])[] = [
  [/^(?:ENOTFOUND|EAI_AGAIN|EAI_FAIL)$/, 'The host name is unknown.', ADDRESS],
  [/^ECONNREFUSED$/, 'Nothing listens there: the connection was refused.', ADDRESS],
  [
    /^(?:EHOSTUNREACH|ENETUNREACH|ETIMEDOUT|UND_ERR_CONNECT_TIMEOUT)$/,
    'The host cannot be reached.',
    ADDRESS,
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
  [/TIMEOUT/, 'It took too long to answer.', 'Try again.', true],
  [
    /^(?:ECONNRESET|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH|Z_\w+)$/,
    'The connection was cut.',
    'Try again. If it happens at once, check whether the address should start with https://.',
    true,
  ],
];

/** The error itself is not kept as a cause, since it may hold the request. */
export function asNetworkError(error: unknown, place: string, hasAnswered = false): unknown {
  if (error instanceof InputError || !(error instanceof Error)) return error;
  let last = error;
  for (let next: unknown = error; next instanceof Error; next = next.cause) {
    last = next;
    const code = errorCode(next) ?? '';
    const [, reason, remedy, isPassing] = CAUSES.find(([pattern]) => pattern.test(code)) ?? [];
    if (reason && remedy)
      return new NetworkError(place, reason, hasAnswered ? 'Try again.' : remedy, isPassing);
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
  );
}
