import { expect, test } from 'vitest';
import { upgradeOf } from '../../test/support/upgrade.js';

const derived = (name) => ({
  related_integrations: [{ package: 'system', version: name }],
  required_fields: [{ name: 'a', type: name }],
});
const flag = (is_customized) => ({ rule_source: { type: 'external', is_customized } });

function upgrade(current, target, options) {
  const versions = { base: derived('base'), current: { ...derived('drifted'), ...current } };
  return upgradeOf({ ...versions, target: derived(target) }, options);
}

test.each([
  [flag(false), 'new'],
  [flag(false), 'base'],
  [{ rule_source: undefined }, 'new'],
])('drift in a rule with %j follows the target, %s', (current, target) => {
  expect(upgrade(current, target)).toMatchObject({
    is_customized: false,
    conflict: 'NONE',
    overwritten: [],
    rule: { ...derived(target), ...flag(false) },
  });
});

test('other tuning stays, whatever the flag says', () => {
  expect(upgrade({ ...flag(false), severity: 'high' }, 'new')).toMatchObject({
    is_customized: true,
    rule: { ...derived('new'), severity: 'high' },
  });
});

test.each([
  [flag(true), 'structural'],
  [{ rule_source: undefined, immutable: undefined }, 'structural'],
  [flag(false), 'kibana'],
])('in a rule with %j it is tuning under %s', (current, strategy) => {
  expect(upgrade(current, 'new', { strategy })).toMatchObject({
    is_customized: true,
    undecided: ['related_integrations', 'required_fields'],
  });
});
