// Runs `rulegraft serve` as a process, and talks to it. The benchmark and the corpus checks use this too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const CLI = join(import.meta.dirname, '../../dist/cli.js');

export const ADMIN_PASSWORD = 'correct horse battery';
export const ADMIN = { username: 'admin', password: ADMIN_PASSWORD };
export const RULES = '/api/detection_engine/rules';
export const PREBUILT = '/internal/detection_engine/prebuilt_rules';
export const OWN = '/api/rulegraft';

export function basic(user, password) {
  return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
}

/** The body of an answer that must be a success. */
export async function ok(request) {
  const { status, text, body } = await request;
  if (status !== 200) throw new Error(`${status}: ${text}`);
  return body;
}

/** The environment without the settings of whoever runs the tests. */
export function cleanEnv(env) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(?:RULEGRAFT_|KIBANA_|NODE_EXTRA_CA_CERTS|(?:https?|no)_proxy$)/i.test(name),
  );
  // Nothing can listen on port 0, so no test reaches a registry that it did not start.
  return { ...Object.fromEntries(inherited), RULEGRAFT_REGISTRY: 'http://127.0.0.1:0', ...env };
}

/** Runs a command to its end, while the caller's own requests go on. */
export async function run(args, env, cwd) {
  const child = spawn(process.execPath, [CLI, ...args], {
    env: cleanEnv(env),
    cwd,
    timeout: 50_000,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  const [status] = await once(child, 'close');
  return { status, ...output };
}

/** Resolves with the first result that is truthy. The deadline only ends a test that has failed. */
export async function until(look) {
  for (const end = Date.now() + 50_000; Date.now() < end; await setTimeout(10)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`This never came true: ${String(look)}`);
}

/** Resolves once it listens, and rejects with its output if it ends first. */
export async function serve(args, { env, nodeArgs = [], check, port = ['--port', '0'] } = {}) {
  const child = spawn(process.execPath, [...nodeArgs, CLI, 'serve', ...port, ...args], {
    env: cleanEnv({ RULEGRAFT_ADMIN_PASSWORD: ADMIN_PASSWORD, ...env }),
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  const closed = once(child, 'close');
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      const [, found] = /^listening on (\S+)\n/m.exec((output.stdout += chunk)) ?? [];
      if (found) resolve(found);
    });
    closed.then(
      ([status]) => reject(Object.assign(new Error(output.stderr), output, { status })),
      reject,
    );
  });
  return {
    url,
    child,
    output,
    api: client({ url, headers: basic('admin', ADMIN_PASSWORD), check }),
    /** Every whole line of the log so far. */
    log: () =>
      output.stderr
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
    /** Resolves with the exit code. */
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}

/**
 * Each call resolves with `{ status, headers, text, body }`. A body that is text, bytes or a form is
 * sent as it is, and any other as JSON. A header that is undefined is left out.
 */
export function client(settings) {
  const { url, prefix = '', check } = settings;
  async function send(method, path, body, more) {
    const isJson =
      body !== undefined &&
      !(typeof body === 'string' || body instanceof Uint8Array || body instanceof FormData);
    const all = {
      'kbn-xsrf': 'true',
      ...(isJson && { 'content-type': 'application/json' }),
      ...settings.headers,
      ...more,
    };
    const headers = Object.entries(all).filter(([, value]) => value !== undefined);
    const response = await fetch(url + prefix + path, {
      method,
      headers,
      redirect: 'manual',
      ...(body !== undefined && { body: isJson ? JSON.stringify(body) : body }),
    });
    const text = await response.text();
    const isJsonAnswer =
      method !== 'HEAD' && response.headers.get('content-type')?.startsWith('application/json');
    const answer = {
      status: response.status,
      headers: response.headers,
      text,
      body: isJsonAnswer ? JSON.parse(text) : undefined,
    };
    check?.(method, path, answer);
    return answer;
  }
  const api = {
    send,
    get: (path, headers) => send('GET', path, undefined, headers),
    delete: (path, headers) => send('DELETE', path, undefined, headers),
    post: (...args) => send('POST', ...args),
    put: (...args) => send('PUT', ...args),
    patch: (...args) => send('PATCH', ...args),
    /** The same client with other credentials, or in another space. */
    as: (headers) => client({ ...settings, headers }),
    in: (space) => client({ ...settings, prefix: `/s/${space}` }),
    upload: (bytes) =>
      send('POST', '/api/fleet/epm/packages', bytes, { 'content-type': 'application/zip' }),
    /** `content` is the file, or a list of its objects. */
    import(content, query = '', name = 'rules.ndjson') {
      const form = new FormData();
      const file = Array.isArray(content)
        ? content.map((object) => `${JSON.stringify(object)}\n`)
        : [content];
      form.set('file', new Blob(file), name);
      return send('POST', `${RULES}/_import${query}`, form);
    },
    /** Every object of the space's export. */
    async export() {
      const { text } = await send('POST', `${RULES}/_export`);
      return text
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line));
    },
  };
  return api;
}

/**
 * Sends the head of a request as the admin, with nothing corrected or added. The caller writes the
 * body to `socket`, or never does. `answer()` waits for one answer of a stated length.
 */
export function rawRequest(url, line, headers) {
  const { hostname, port } = new URL(url);
  const socket = connect(Number(port), hostname).on('error', () => {});
  const all = { host: hostname, 'kbn-xsrf': 'true', ...basic('admin', ADMIN_PASSWORD), ...headers };
  const fields = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`${line} HTTP/1.1\r\n${fields.join('')}\r\n`);
  let received = '';
  socket.setEncoding('latin1').on('data', (text) => (received += text));
  function whole() {
    const [, status, head = '', text = ''] =
      /HTTP\/1\.1 ([2-5]\d\d)(.*?)\r\n\r\n(.*)/s.exec(received) ?? [];
    const isWhole = text.length === Number(/content-length: (\d+)/i.exec(head)?.[1]);
    if (!isWhole && socket.destroyed)
      throw new Error(`The connection ended after: ${received.slice(0, 500)}`);
    return isWhole && { status: Number(status), head, body: JSON.parse(text) };
  }
  return {
    socket,
    /** For `expect: 100-continue`: the server has taken the request. */
    taken: () => until(() => received.startsWith('HTTP/1.1 100')),
    answer: () => until(whole).finally(() => socket.destroy()),
  };
}
