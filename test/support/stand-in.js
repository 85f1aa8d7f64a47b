// Servers on loopback that act out a real Kibana's habits, and Elastic's package registry.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

const MIB = 1024 * 1024;
const NAME = 'security_detection_engine';

/** `handle` gets `{ method, path, query, headers, bytes, json }` and the response. It may return `[status, body, headers]`. */
export async function listen(handle, tls) {
  const requests = [];
  async function onRequest(message, response) {
    const bytes = await buffer(message);
    const { pathname: path, searchParams: query } = new URL(message.url, 'http://loopback');
    const { method, headers, url } = message;
    const json = headers['content-type'] === 'application/json' ? JSON.parse(bytes) : undefined;
    const request = { method, url, path, query, headers, bytes, json };
    requests.push(request);
    const [status, body, more] = (await handle(request, response)) ?? [];
    if (status === undefined) return;
    const isRaw = typeof body === 'string' || body instanceof Uint8Array;
    response.writeHead(status, more).end(isRaw ? body : JSON.stringify(body));
  }
  const server = (tls ? createSecureServer(tls, onRequest) : createServer(onRequest)).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  return {
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`,
    server,
    requests,
    close: () => server.close().closeAllConnections(),
  };
}

/** One of these servers, which is closed when the test ends. */
export async function started(promise) {
  const peer = await promise;
  onTestFinished(peer.close);
  return peer;
}

/** `zips` are by version. With `assets`, which gives a release's file names, it lists them. */
export async function registry(zips, { assets, intercept, tls } = {}) {
  const describe = (version) => ({
    name: NAME,
    version,
    download: `/epr/${NAME}/${NAME}-${version}.zip`,
  });
  const peer = await listen((request, response) => {
    const { path, query } = request;
    const intercepted = intercept?.(request, response);
    if (intercepted) return intercepted;
    if (path === '/search') {
      const line = query.get('kibana.version')?.replace(/\d+$/, '') ?? '';
      const versions = Object.keys(zips).filter((version) => version.startsWith(line));
      return [200, versions.slice(query.has('all') ? 0 : -1).map(describe)];
    }
    const version = /(\d+\.\d+\.\d+)(?:\/|\.zip)$/.exec(path)?.[1];
    if (!zips[version]) return [404, 'not found'];
    if (path.endsWith('.zip')) return [200, zips[version]];
    const names = assets?.(version).map(
      (name) => `/package/${NAME}/${version}/kibana/security_rule/${name}.json`,
    );
    return [200, { ...describe(version), assets: names }];
  }, tls);
  const downloads = () =>
    peer.requests.flatMap(({ path }) => /-([\d.]+)\.zip$/.exec(path)?.[1] ?? []);
  return { ...peer, downloads };
}

export function isWrite({ method, path, json, query }) {
  const isDry = json?.dry_run || query.get('dry_run') === 'true';
  return method !== 'GET' && !isDry && !/\/_(?:review|export)$/.test(path);
}

/**
 * Kibana's limits and refusals, in front of a rulegraft server that holds the rules. `habits` may
 * be changed while it runs: `licence: 'basic'`, `refusesInternal`, `version`, and `intercept`,
 * which gets each request with `forward` and `cut`.
 */
export async function kibanaBefore(backend, habits = {}) {
  const peer = await listen(async (request, response) => {
    async function forward() {
      const { method, url, bytes } = request;
      const {
        host: _host,
        connection: _connection,
        'content-length': _length,
        ...headers
      } = request.headers;
      const answer = await fetch(backend + url, {
        method,
        headers,
        ...(bytes.length > 0 && { body: bytes }),
      });
      return [answer.status, Buffer.from(await answer.arrayBuffer())];
    }
    const cut = () => (response.destroy(), []);
    return (
      refusal(request, habits) ??
      (await habits.intercept?.({ ...request, forward, cut })) ??
      forward()
    );
  });
  return { ...peer, habits, writes: () => peer.requests.filter(isWrite) };
}

function refusal({ path, headers, bytes, json }, { licence, refusesInternal, version }) {
  const bad = (message, status = 400) => [status, { status_code: status, message }];
  if (version && path === '/api/status') return [200, { version: { number: version } }];
  if (path.includes('/internal/') && (refusesInternal || !headers['x-elastic-internal-origin'])) {
    return bad(`uri [${path}] exists but is not available with the current configuration`);
  }
  if (bytes.length > (path.endsWith('/_import') ? 10 * MIB : MIB))
    return bad('Payload too large', 413);
  if (path.endsWith('/_review') && Object.keys(json).some((key) => !/^(?:per_)?page$/.test(key)))
    return bad('Unrecognized key');
  if (path.endsWith('/_perform') && json.rules.length > 100) return bad('More than 100 rules');
  if (licence !== 'basic') return undefined;
  if (path.endsWith('/_bulk_action'))
    return [
      500,
      {
        statusCode: 500,
        message: 'Bulk edit failed',
        attributes: { errors: [{ message: "Elastic rule can't be edited" }] },
      },
    ];
  if (!path.endsWith('/_perform')) return undefined;
  const pick = [json, ...json.rules]
    .map((level) => level.pick_version ?? 'TARGET')
    .find((each) => each !== 'TARGET');
  if (pick)
    return bad(`Only the 'TARGET' version can be selected for a rule update; received: '${pick}'`);
  return json.rules.some(({ fields }) => fields)
    ? bad('Rule field customization is not allowed.')
    : undefined;
}
