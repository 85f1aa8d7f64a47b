import { expect, test } from 'vitest';
import { installed, packageOf, rule, stored } from '../../test/support/rules.js';
import { storedForm } from '../rule/stored.ts';
import { createCatalog } from './catalog.ts';
import { revertRule } from './revert.ts';

const catalog = createCatalog([
  packageOf('1.0.0', [rule({ author: ['Vendor'] }), rule({ version: 5 })]),
]);
const tuned = installed({ name: 'Mine' }, true);

function revert(current, request) {
  return revertRule(
    { id: 'id-1', revision: 3, version: 1, ...request },
    { current: current && storedForm(current), catalog },
  );
}

test("restores the base, and keeps what is always the user's", () => {
  const own = { enabled: true, meta: { from: '1m' }, throttle: '1h', unknown: 1 };
  const current = {
    ...tuned,
    ...own,
    type: 'saved_query',
    saved_id: 's',
    note: 'Mine',
    from: 'now-1h',
  };
  expect(revert(current)).toEqual({
    kind: 'reverted',
    rule: {
      ...stored({ author: ['Vendor'] }),
      ...own,
      id: 'id-1',
      revision: 4,
      immutable: true,
      rule_source: {
        type: 'external',
        is_customized: false,
        customized_fields: [],
        has_base_version: true,
      },
    },
  });
});

test('reverts a rule that is tuned without saying so', () => {
  expect(revert(installed({ name: 'Mine' })).rule.name).toBe('Netcat');
});

test.each([
  [undefined, {}, { status: 404, message: 'Cannot find rule with id: id-1' }],
  [{ ...tuned, rule_source: { type: 'internal' } }, {}, { reason: 'RULE_NOT_PREBUILT' }],
  [installed(), { revision: 0 }, { reason: 'RULE_NOT_CUSTOMIZED' }],
  [
    { ...tuned, version: 2 },
    {},
    { status: 404, message: 'Cannot find base_version for rule id: id-1' },
  ],
  [
    tuned,
    { version: 5, revision: 0 },
    { status: 409, message: 'Version mismatch for rule with id: id-1. Expected 5, got 1' },
  ],
  [
    tuned,
    { revision: 0 },
    { status: 409, message: 'Revision mismatch for rule with id: id-1. Expected 0, got 3' },
  ],
])('declines: %#', (current, request, answer) => {
  expect(revert(current, request)).toMatchObject(answer);
});
