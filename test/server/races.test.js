import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { rule } from '../support/rules.js';
import { ok, OWN, PREBUILT, RULES } from '../support/serve.js';
import {
  allRules,
  manyRules,
  newUser,
  packageZip,
  sharedServer,
  startServer,
  DATABASES,
} from '../support/server.js';

const [OLD, NEW] = [manyRules(120), manyRules(120, { version: 2, name: 'Newer' })];
const IDS = OLD.map(({ rule_id }) => rule_id);
/** How many rules each race is run on. */
const ROUNDS = 6;

function sum(numbers) {
  return numbers.reduce((a, b) => a + b);
}

describe.each(
  [
    ['one instance on SQLite', 'sqlite', false],
    ['one instance on PostgreSQL', 'postgres', false],
    ['two instances on PostgreSQL', 'postgres', true],
  ].filter(([, kind]) => DATABASES.includes(kind)),
)('%s', (_, kind, isPair) => {
  const shared = sharedServer(kind, { '1.0.0': OLD, '2.0.0': NEW });
  let second, stopSecond;
  beforeAll(async () => {
    const onEnd = (ending) => (stopSecond = ending);
    second = isPair ? await startServer(shared.store, [], { onEnd }) : shared.server;
  });
  afterAll(() => stopSecond?.());

  /** Two clients of one new space. */
  async function clients(rules = []) {
    const api = await shared.newSpace();
    if (rules.length > 0) await ok(api.import(rules));
    const other = second.api.in(api.space);
    await allRules(other);
    return [api, other];
  }

  function race(apis, send) {
    return Promise.all(apis.map(send));
  }

  async function ruleIds(api) {
    return (await allRules(api)).map(({ rule_id }) => rule_id).sort((a, b) => a.localeCompare(b));
  }

  /** The status of a call on one rule, which some routes put in their body. */
  function outcome({ status, body }) {
    return (body.attributes ?? body).errors?.[0]?.status_code ?? status;
  }

  const ifMatch = ({ revision }) => ({ 'if-match': `"${revision}"` });
  const WRITES = {
    patch: (api, seen, n) =>
      api.patch(RULES, { id: seen.id, description: `By ${n}` }, ifMatch(seen)),
    put: (api, seen, n) =>
      api.put(RULES, rule({ rule_id: seen.rule_id, description: `By ${n}` }), ifMatch(seen)),
    upgrade: (api, { rule_id, revision }) =>
      api.post(`${PREBUILT}/upgrade/_perform`, {
        mode: 'SPECIFIC_RULES',
        rules: [{ rule_id, revision, version: 2 }],
      }),
    revert: (api, { id, revision, version }) =>
      api.post(`${PREBUILT}/revert`, { id, revision, version }),
  };

  test.each([
    ['patch', 'patch'],
    ['put', 'patch'],
    ['upgrade', 'patch'],
    ['revert', 'patch'],
    ['revert', 'upgrade'],
  ])('of %s and %s with one revision, one wins and the other gets 409', async (...names) => {
    const apis = await clients(manyRules(ROUNDS, { risk_score: 99 }));

    for (const seen of await allRules(apis[0])) {
      const answers = await race(apis, (api, n) => WRITES[names[n]](api, seen, n));
      const { body } = answers.find((answer) => outcome(answer) === 200);
      const now = await ok(apis[1].get(`${RULES}?id=${seen.id}`));

      expect(answers.map(outcome).sort((a, b) => a - b)).toEqual([200, 409]);
      expect(now).toEqual((body.attributes ?? body).results?.updated[0] ?? body);
      expect(now.revision).toBe(seen.revision + 1);
    }
  });

  test('writers that name no revision lose none of each other’s changes', async () => {
    const apis = await clients(manyRules(1));
    const tags = Array.from({ length: 20 }, (__, n) => `tag ${n}`);
    const add = (tag, n) =>
      apis[n % 2].post(`${RULES}/_bulk_action`, {
        action: 'edit',
        query: '',
        edit: [{ type: 'add_tags', value: [tag] }],
      });
    await Promise.all(tags.map(add).map(ok));

    expect(await allRules(apis[0])).toMatchObject([
      { revision: 20, tags: expect.arrayContaining(tags) },
    ]);
  });

  test('two installs give one rule per rule_id', async () => {
    const apis = await clients();
    const answers = await race(apis, (api) =>
      ok(api.post(`${PREBUILT}/installation/_perform`, { mode: 'ALL_RULES' })),
    );

    expect(sum(answers.map(({ summary }) => summary.succeeded))).toBe(IDS.length);
    expect(answers.map(({ errors }) => errors)).toEqual([[], []]);
    expect(await race(apis, ruleIds)).toEqual([IDS, IDS]);
  });

  test('two imports, in opposite orders, give one rule per rule_id', async () => {
    const apis = await clients();
    const answers = await race(apis, (api, n) => ok(api.import(n ? OLD : OLD.toReversed())));

    expect(sum(answers.map(({ success_count }) => success_count))).toBe(IDS.length);
    expect(answers.flatMap(({ errors }) => errors.map(({ error }) => error.status_code))).toEqual(
      IDS.map(() => 409),
    );
    expect(await race(apis, ruleIds)).toEqual([IDS, IDS]);
  });

  test('two creates give one rule per rule_id', async () => {
    const apis = await clients();

    for (const flat of manyRules(ROUNDS)) {
      const answers = await race(apis, (api) => api.post(RULES, flat));
      expect(answers.map(outcome).sort((a, b) => a - b)).toEqual([200, 409]);
    }
    expect(await ruleIds(apis[1])).toEqual(IDS.slice(0, ROUNDS));
  });

  test('two bulk upgrades upgrade each rule once', async () => {
    const apis = await clients(OLD);
    const answers = await race(apis, (api) =>
      ok(api.post(`${PREBUILT}/upgrade/_perform`, { mode: 'ALL_RULES' })),
    );

    expect(sum(answers.map(({ summary }) => summary.succeeded))).toBe(IDS.length);
    expect(await allRules(apis[0])).toMatchObject(IDS.map(() => ({ version: 2, revision: 1 })));
  });

  test('writes show at once in the other’s list and review', async () => {
    const [a, b] = await clients(OLD.slice(0, 2));
    const review = async () => (await ok(b.post(`${PREBUILT}/upgrade/_review`))).rules;
    expect(await review()).toMatchObject([{ conflict: 'NONE' }, { conflict: 'NONE' }]);

    await ok(a.patch(RULES, { rule_id: IDS[0], name: 'Mine' }));
    await ok(a.delete(`${RULES}?rule_id=${IDS[1]}`));

    expect(await allRules(b)).toMatchObject([{ name: 'Mine' }]);
    expect(await review()).toMatchObject([
      { conflict: 'NON_SOLVABLE', current_rule: { name: 'Mine' } },
    ]);
  });

  // From here on, the tests change what all spaces share.
  test('a package that is uploaded twice at once is there once, and shows at once', async () => {
    const apis = await clients(OLD.slice(0, 1));
    const targets = () =>
      race(
        apis,
        async (api) =>
          (await ok(api.post(`${PREBUILT}/upgrade/_review`))).rules[0].target_rule.version,
      );
    const newest = (version) => packageZip(`${version}.0.0`, manyRules(250, { version }));
    expect(await targets()).toEqual([2, 2]);

    const bytes = newest(3);
    await race(apis, (api) => ok(api.upload(bytes)));
    expect(await targets()).toEqual([3, 3]);
    await ok(apis[0].upload(newest(4)));
    expect(await targets()).toEqual([4, 4]);
    const { data } = await ok(apis[1].get(`${OWN}/packages`));
    expect(data.map(({ version }) => version)).toEqual(['1.0.0', '2.0.0', '3.0.0', '4.0.0']);
  });

  test('two admins who demote each other leave one', async () => {
    const users = [
      await newUser(shared.server.api, { '*': 'admin' }),
      await newUser(second.api, { '*': 'admin' }),
    ];
    await ok(users[0].delete(`${OWN}/users/admin`));
    await ok(users[1].get(`${OWN}/me`));

    await race(users, (user, n) =>
      user.put(`${OWN}/users/${users[1 - n].username}`, { roles: {} }),
    );

    const roles = await race(users, async (user) => (await ok(user.get(`${OWN}/me`))).roles['*']);
    expect(roles.filter(Boolean)).toEqual(['admin']);
  });
});
