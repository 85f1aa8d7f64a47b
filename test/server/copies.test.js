import { describe, expect, test } from 'vitest';
import { ORIGINAL, REVISED, rule } from '../support/rules.js';
import { ok, OWN, PREBUILT, RULES } from '../support/serve.js';
import { DATABASES, packageZip, sharedServer } from '../support/server.js';

const EXCLUSION = ' and not host.name:lab';
const COPY = { ...ORIGINAL, rule_id: 'copy', name: 'Ours', query: ORIGINAL.query + EXCLUSION };
const CUSTOM = rule({
  rule_id: 'custom',
  name: 'Payroll',
  description: 'Who reads payroll?',
  query: 'file.name:pay*',
});

describe.each(DATABASES)('on %s', (kind) => {
  const shared = sharedServer(kind, { '2.0.0': [REVISED] });

  test('a rule that only awaits its package is no copy, however often one asks', async () => {
    const api = await shared.newSpace();
    await ok(api.import([{ ...REVISED, rule_id: 'retired', immutable: true }, CUSTOM]));

    for (let n = 0; n < 2; n++)
      expect((await ok(api.get(`${OWN}/copies`))).data).toMatchObject([{ rule_id: 'custom' }]);
  });

  test('a copy is found, linked, given its base by a later package, upgraded and taken back', async () => {
    const api = await shared.newSpace();
    await ok(api.import([COPY, CUSTOM]));
    const copies = async () => (await ok(api.get(`${OWN}/copies`))).data;
    const link = (...links) => ok(api.post(`${OWN}/copies/_link`, { links }));
    const review = (body) => ok(api.post(`${PREBUILT}/upgrade/_review`, body));
    const perform = (body) =>
      ok(
        api.post(`${PREBUILT}/upgrade/_perform`, {
          mode: 'ALL_RULES',
          on_conflict: 'UPGRADE_LOSSLESS',
          ...body,
        }),
      );
    const read = () => ok(api.get(`${RULES}?rule_id=copy`));

    const [{ id }, custom] = await copies();
    expect(custom.status).toBe('unmatched');
    const refused = await link(
      { id, revision: 9, origin: null },
      { id: custom.id, origin: { rule_id: 'nothing' } },
      { id: 'x' },
    );
    expect(refused.errors.map(({ status_code }) => status_code)).toEqual([409, 400, 404]);
    await link({ id, origin: null });
    expect((await copies())[0].status).toBe('refused');
    await link({ id, origin: { rule_id: 'shell' } });
    expect((await review({ copies: true })).rules).toMatchObject([
      { origin: { rule_id: 'shell' }, has_base_version: false },
    ]);
    expect((await perform({ copies: true })).summary.skipped).toBe(1);

    await ok(shared.server.api.upload(packageZip('1.0.0', [ORIGINAL])));
    expect((await copies())[0]).toMatchObject({ status: 'linked', origin: { version: 3 } });
    // Kibana's routes stay as they are unless asked.
    expect([(await review()).total, (await perform()).summary.total]).toEqual([0, 0]);
    const { operation_id } = await perform({ copies: true });
    expect(await read()).toMatchObject({
      name: 'Ours',
      query: REVISED.query + EXCLUSION,
      immutable: false,
      rule_source: { type: 'internal' },
    });
    expect((await api.export())[0].meta).toEqual({
      rulegraft: { origin: 'shell', origin_version: 5 },
    });
    expect((await review({ copies: true })).total).toBe(0);

    await ok(api.post(`${OWN}/operations/${operation_id}/_undo`));
    expect((await review({ copies: true })).rules).toMatchObject([
      { origin: { version: 3 }, lossless: true },
    ]);
    await link({ id });
    expect((await copies())[0]).toMatchObject({
      status: 'found',
      origin: { rule_id: 'shell', version: 3 },
    });
  });
});
