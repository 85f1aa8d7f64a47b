// Sends answers, and Kibana's error bodies.
import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { errorCode } from '../formats/system-error.ts';
import { InputError } from '../input-error.ts';
import { Refusal } from '../manage/refusal.ts';
import { objectOf } from '../rule/json.ts';
import { Throttled } from '../service/access/gate.ts';
import { RuleList } from '../service/rule-list.ts';
import { Unavailable, type Trouble } from '../store/database.ts';

const JSON_TYPE = 'application/json; charset=utf-8';
/** An answer with more rules than this is sent as it is read. */
const LONG_LIST = 100;
const CHUNK_BYTES = 256 * 1024;

export async function sendJson(reply: FastifyReply, value: unknown): Promise<void> {
  const mark = randomUUID();
  const lists: RuleList[] = [];
  const text = JSON.stringify(value, (_, member: unknown) => {
    if (!(member instanceof RuleList)) return member;
    lists.push(member);
    return mark;
  });
  reply.type(JSON_TYPE);
  if (lists.length === 0) return void reply.send(text);
  const isLong = lists.some(({ length }) => length > LONG_LIST);
  const chunks = chunksOf(text.split(`"${mark}"`), lists, isLong ? CHUNK_BYTES : Infinity);
  if (isLong) sendStream(reply, Readable.from(chunks, { objectMode: false }));
  else reply.send((await chunks.next()).value);
}

/** A failure after the first byte can only cut the connection, so the log has to tell of it. */
export function sendStream(reply: FastifyReply, stream: Readable): void {
  stream.on('error', (error) => {
    if (reply.raw.headersSent) logError(reply, error);
  });
  reply.send(stream);
}

async function* chunksOf(
  around: readonly string[],
  lists: readonly RuleList[],
  size: number,
): AsyncGenerator<Buffer, undefined> {
  let [parts, length] = [[] as Buffer[], 0];
  const add = (part: string | Buffer): void => {
    parts.push(typeof part === 'string' ? Buffer.from(part) : part);
    length += part.length;
  };
  for (const [index, list] of lists.entries()) {
    add(`${around[index]}[`);
    let isFirst = true;
    for await (const rule of list.texts()) {
      if (!isFirst) add(',');
      isFirst = false;
      add(rule);
      if (length < size) continue;
      yield Buffer.concat(parts);
      [parts, length] = [[], 0];
    }
    add(']');
  }
  add(around.at(-1) ?? '');
  yield Buffer.concat(parts);
}

/** The name is the user's, so only plain signs of it stand in quotes. */
export function download(
  reply: FastifyReply,
  name: string,
  lines: AsyncIterable<string>,
): Readable {
  const plain = name.replace(/[^\w .,()+=@-]/g, '_');
  const encoded = [...Buffer.from(name)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`);
  const exact = plain === name ? '' : `; filename*=UTF-8''${encoded.join('')}`;
  reply
    .type('application/ndjson')
    .header('content-disposition', `attachment; filename="${plain}"${exact}`);
  return Readable.from(lines, { objectMode: false });
}

export function frameworkError(statusCode: number, message: string): object {
  return { statusCode, error: STATUS_CODES[statusCode], message };
}

const TROUBLES: Readonly<Record<Trouble, string>> = {
  away: "The database is not available. Try again shortly. The server's log says why.",
  full: "The database's disk is full. Try again once some space is free.",
  'read-only': "The server may not write to its database. The server's log says why.",
};

/** Undefined for a bug. */
function refusalOf(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof Unavailable) return new Refusal(503, TROUBLES[error.trouble], 'framework');
  if (error instanceof InputError) {
    const status = error.problem.code === 'too-large' ? 413 : 400;
    return new Refusal(status, error.message.replace(/\n\s*/g, ' '), 'framework');
  }
  // Fastify's own, such as for a malformed address.
  const { statusCode } = objectOf(error);
  const isClients = error instanceof Error && typeof statusCode === 'number' && statusCode < 500;
  return isClients ? new Refusal(statusCode, error.message, 'framework') : undefined;
}

function logError({ log, raw }: FastifyReply, error: unknown): void {
  // A client that leaves takes the answer's stream with it.
  if (raw.destroyed && errorCode(error) === 'ERR_STREAM_PREMATURE_CLOSE') return;
  if (error instanceof Unavailable) log.warn({ cause: error.message }, 'database unavailable');
  else if (!refusalOf(error)) log.error({ err: error }, 'bug');
}

export function sendError(reply: FastifyReply, error: unknown): void {
  logError(reply, error);
  const known = refusalOf(error);
  const bug = `rulegraft has a bug. Its log has the details, under the request id ${reply.request.id}.`;
  const { status, shape, message, messages } = known ?? new Refusal(500, bug, 'framework');
  if (status === 429 || status === 503)
    reply.header('retry-after', error instanceof Throttled ? error.seconds : 2);
  const body =
    shape === 'framework'
      ? frameworkError(status, message)
      : { message: shape === 'checks' ? messages : message, status_code: status };
  reply.removeHeader('content-disposition').code(status).type(JSON_TYPE).send(JSON.stringify(body));
}
