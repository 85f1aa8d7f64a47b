import type { ReactNode } from 'react';
import { normalKey } from '../../src/rule/diffable.ts';
import { SYSTEM_KEYS } from '../../src/rule/fixed-keys.ts';
import type { JsonObject } from '../../src/rule/json.ts';
import { layoutOf } from '../../src/rule/layout.ts';
import { comparableSchedules, textOf } from '../../src/show/parts.ts';
import type { Rule, Update } from '../api/types.ts';
import { Diff } from '../kit/diff.tsx';

const LEFT_OUT = [...Object.keys(SYSTEM_KEYS), 'rule_id', 'execution_summary'];

/** In normal form, and without what an update keeps or stamps. */
function contentOf(rule: Rule): JsonObject {
  const { keys, userKeys } = layoutOf(rule.type);
  const names = [...new Set([...keys.keys(), ...Object.keys(rule)])].filter(
    (name) => ![...LEFT_OUT, ...userKeys].includes(name),
  );
  return Object.fromEntries(
    names.map((name) => [name, keys.has(name) ? normalKey(rule, name) : rule[name]]),
  );
}

export function JsonTab({ update }: { update: Update }): ReactNode {
  const sides = [update.current_rule, update.target_rule]
    .map(contentOf)
    .map(({ interval, from, to, ...rest }) => ({ rest, schedule: { interval, from, to } }));
  const schedules = comparableSchedules(sides[0]?.schedule ?? {}, sides[1]?.schedule ?? {});
  const [before = '', after = ''] = sides.map(({ rest }, side) =>
    textOf({ ...rest, ...schedules[side] }),
  );
  return <Diff before={before} after={after} isSplit sides={['Current', 'Target']} />;
}
