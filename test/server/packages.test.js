// The catalog, and the routes that belong to no space.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { BAD_BODY, frameworkError, patch, review, UUID } from '../support/api.js';
import { packageFiles, tar, zip } from '../support/files.js';
import { rule, stub } from '../support/rules.js';
import { ok, OWN, PREBUILT } from '../support/serve.js';
import { DATABASES, newStore, packageZip, sharedServer, startServer } from '../support/server.js';

const FLEET = '/api/fleet/epm/packages';
const NAME = 'security_detection_engine';
const SPACES = '/api/spaces/space';
const V1 = rule();
const V2 = rule({ version: 2, name: 'Second' });
const V3 = rule({ version: 3, name: 'Third' });

function installation(install_source, ...ids) {
  const items = ids.map((id) => ({ id, type: 'security-rule' }));
  return { items, _meta: { install_source, name: NAME } };
}

async function releasesOf(api) {
  return (await ok(api.get(`${OWN}/packages`))).data.map(({ version }) => version);
}

describe.each(DATABASES)('on %s', (kind) => {
  test('packages add to the catalog, and the highest gives the targets', async () => {
    const { api } = await startServer(await newStore(kind));
    expect((await ok(api.get(`${FLEET}/${NAME}`))).item.status).toBe('not_installed');

    const first = [V1, rule({ rule_id: 'stubbed' }), rule({ rule_id: 'dropped' })];
    expect(await ok(api.upload(packageZip('1.2.0', first)))).toEqual(
      installation('upload', 'r1_1', 'stubbed_1', 'dropped_1'),
    );
    await ok(api.post(`${PREBUILT}/installation/_perform`, { mode: 'ALL_RULES' }));
    await patch(api, { tags: ['mine'] });
    const rules = await api.export();

    const archive = gzipSync(tar(packageFiles('1.10.0', [V3, stub('stubbed', 2)])));
    await ok(api.post(FLEET, archive, { 'content-type': 'application/gzip' }));
    await ok(api.upload(packageZip('1.9.0', [V2, rule({ rule_id: 'dropped', version: 2 })])));
    await ok(api.upload(packageZip('1.2.0', first)));

    expect(await releasesOf(api)).toEqual(['1.2.0', '1.10.0', '1.9.0']);
    expect((await ok(api.get(`${FLEET}/${NAME}`))).item.version).toBe('1.10.0');
    expect(await api.export()).toEqual(rules);
    expect((await review(api)).rules).toMatchObject([
      { rule_id: 'r1', has_base_version: true, target_rule: { version: 3 } },
    ]);
    expect((await ok(api.get(`${PREBUILT}/status`))).stats).toMatchObject({
      num_prebuilt_rules_total_in_package: 1,
      num_prebuilt_rules_deprecated: 1,
    });
  });

  describe('with two packages', () => {
    const shared = sharedServer(kind, { '1.0.0': [V1], '2.0.0': [V2, V3] });
    const whole = packageZip('3.0.0', [V3]);

    test.each([
      ['nothing', Buffer.alloc(0)],
      ['text', Buffer.from('no archive')],
      ['half a zip', whole.subarray(0, whole.length >> 1)],
      ['a zip of something else', zip({ 'notes.txt': 'hello' })],
      ['gzipped text', gzipSync('no archive')],
    ])('an upload of %s is 400, and adds nothing', async (_, bytes) => {
      expect(await shared.server.api.upload(bytes)).toEqual(frameworkError(400));
      expect(await releasesOf(shared.server.api)).toEqual(['1.0.0', '2.0.0']);
    });

    test('Fleet describes the package, in any space', async () => {
      const api = await shared.newSpace();
      const item = {
        name: NAME,
        title: expect.any(String),
        version: '2.0.0',
        latestVersion: '2.0.0',
        status: 'installed',
        installationInfo: { version: '2.0.0', install_status: 'installed' },
      };
      expect(await ok(api.get(FLEET))).toEqual({ items: [item] });
      expect(await ok(api.get(`${FLEET}/${NAME}`))).toEqual({ item });
      expect(await ok(api.get(`${FLEET}/${NAME}/1.0.0`))).toEqual({
        item: { ...item, version: '1.0.0' },
      });
    });

    test('the registry routes fall back on the catalog when no registry is in reach', async () => {
      const { api } = shared.server;
      expect(await ok(api.post(`${FLEET}/${NAME}?prerelease=true`))).toEqual({
        ...installation('registry', 'r1_2', 'r1_3'),
        warnings: [expect.stringContaining('The package registry')],
      });
      expect(await ok(api.post(`${FLEET}/${NAME}/1.0.0`, { force: true }))).toEqual(
        installation('registry', 'r1_1'),
      );
      expect(await ok(api.post(`${PREBUILT}/_bootstrap`))).toEqual({
        packages: [{ name: NAME, version: '2.0.0', status: 'already_installed' }],
      });
    });

    test.each(['GET', 'POST'])('%s of an unknown version is 404', async (method) => {
      const answer = await shared.server.api.send(method, `${FLEET}/${NAME}/9.9.9`);
      expect(answer).toEqual(frameworkError(404));
    });

    test('the status is that of a recent Kibana', async () => {
      expect(await ok(shared.server.api.get('/api/status'))).toMatchObject({
        name: expect.any(String),
        uuid: UUID,
        version: { number: '9.5.1', build_snapshot: false, build_flavor: 'traditional' },
        status: { overall: { level: 'available' } },
      });
    });

    test('spaces are listed, read and created', async () => {
      const { api } = shared.server;
      expect(await ok(api.get(SPACES))).toContainEqual({
        id: 'default',
        name: 'Default',
        description: expect.any(String),
        color: expect.any(String),
        disabledFeatures: [],
        solution: 'security',
        _reserved: true,
      });
      const space = { id: 'blue_team-2', name: 'Blue' };
      expect(await api.get(`${SPACES}/${space.id}`)).toEqual(frameworkError(404));
      expect(await ok(api.post(SPACES, space))).toMatchObject(space);
      expect(await ok(api.get(`${SPACES}/${space.id}`))).toMatchObject(space);
      expect(await api.post(SPACES, space)).toEqual(frameworkError(409));
      expect(await api.post(SPACES, { ...space, id: 'Blue Team' })).toEqual(BAD_BODY);
    });

    test('a download for an unknown space is refused before the registry is asked', async () => {
      const body = { version: '9.9.9', bases_for_space: 'nowhere' };

      expect(await shared.server.api.post(`${OWN}/packages/_download`, body)).toEqual(
        frameworkError(404, 'Space "nowhere" not found'),
      );
    });
  });
});
