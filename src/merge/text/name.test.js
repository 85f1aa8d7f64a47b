import { expect, test } from 'vitest';
import { CONFLICT, MERGED, upgradeKey } from '../../../test/support/upgrade.js';

test.each([
  ['[ACME] Odd Shell', 'Rare Shell', '[ACME] Rare Shell', 'Odd Shell'],
  ['[ACME] Something Else', 'Rare Shell', '[ACME] Rare Shell', 'Something Else'],
  ['ACME - Odd Login (tuned)', 'Rare Shell', 'ACME - Rare Shell (tuned)', 'Odd Login'],
  ['ACME Odd Shell', 'Rare Shell', 'ACME Rare Shell', 'Odd Shell'],
  ['[Shell] Login', 'Shell', '[Shell] Shell', 'Login'],
  ['[ACME] Deprecated - Rare Shell', 'Rare Shell', '[ACME] Rare Shell', 'Deprecated - Rare Shell'],
  ['AWS Odd Shell', 'Rare Shell', 'AWS Rare Shell', 'AWS Odd Shell'],
  ['AWS EC2 Rare Shell', 'Rare Shell', 'AWS EC2 Rare Shell', 'AWS Rare Shell'],
  [
    '[ACME] Odd Shell on a Laptop',
    'Rare Shell on a Host',
    '[ACME] Rare Shell on a Laptop',
    'Odd Shell on a Host',
  ],
])('merges into %s', (expected, ...names) => {
  const { fields, rule } = upgradeKey('name', names);
  expect(fields.name).toMatchObject(MERGED);
  expect(rule.name).toBe(expected);
});

test.each([
  ['Rare Shell', 'Odd Shell', 'New Shell'],
  ['Login Attempt', 'Failed Login Attempt', 'Successful Logon Attempt'],
  ['Shell (old)', 'Shell (mine)', 'Shell (new)'],
  ['[Beta] Shell', '[ACME] Shell', '[Final] Shell'],
])('%s to %s and to %s conflicts', (...names) => {
  expect(upgradeKey('name', names).fields.name).toMatchObject(CONFLICT);
});
