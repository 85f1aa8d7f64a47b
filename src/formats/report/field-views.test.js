import { expect, test } from 'vitest';
import { rule } from '../../../test/support/rules.js';
import { diffRule } from '../../merge/diff-rule.ts';
import { fieldViews } from './field-views.ts';

test.each([
  [{ from: 'now-9m' }, ['lookback']],
  [{ interval: '1h' }, ['interval']],
  [{ from: 'now-9m', to: 'now-1m' }, ['from', 'to']],
])('a schedule changed to %j shows %j', (change, labels) => {
  const { fields } = diffRule({ base: rule(), current: rule(change), target: rule() });
  const [view] = fieldViews('rule_schedule', fields.rule_schedule);
  expect(view.parts.map(({ label }) => label)).toEqual(labels);
});
