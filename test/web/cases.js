// The updates that the browser tests look at.
import { ACTION, LINK } from '../support/api.js';
import { attack, installed, rule } from '../support/rules.js';

const LINES = Array.from({ length: 12 }, (_, line) => `Step ${line}.`).join('\n');

/** By rule_id: the base, what the vendor changes, and the tuning. A base of `null` is in no package. */
const CASES = {
  plain: [{ name: 'Plain', risk_score: 10, tags: ['unix'] }, { severity: 'high' }],
  bump: [
    { name: 'Bump', risk_score: 20, index: ['winlog-*'] },
    { author: ['Vendor'], license: 'MIT' },
    { enabled: true },
  ],
  tuned: [
    { name: 'Tuned', risk_score: 30, severity: 'critical', threat: [attack('TA02', ['T1059'])] },
    { query: 'process.name:ncat' },
    { max_signals: 5 },
  ],
  merged: [
    {
      name: 'Merged',
      risk_score: 40,
      tags: ['unix', 'shell'],
      query: 'process.name:(nc or socat)',
    },
    { query: 'process.name:(nc or socat or ncat)' },
    { query: 'process.name:(nc or socat) and not host.name:lab' },
  ],
  clash: [
    { name: 'Clash', risk_score: 50, query: 'bytes > 10' },
    { query: 'bytes > 20' },
    {
      query: 'bytes  >  99 ',
      filters: [
        { $state: { store: 'appState' }, meta: { index: 'view' }, query: { match_all: {} } },
      ],
    },
  ],
  every: [
    { name: 'Every case', tags: ['a'], note: LINES },
    {
      description: 'Finds more.',
      severity: 'high',
      risk_score: 70,
      tags: ['a', 'theirs'],
      max_signals: 7,
      from: 'now-9m',
      note: `${LINES}\n\n**Escalate.**`,
      author: ['Vendor'],
    },
    {
      references: ['https://example.com/mine'],
      severity: 'critical',
      risk_score: 70,
      tags: ['mine', 'a'],
      max_signals: 5,
      enabled: true,
      actions: [ACTION],
      exceptions_list: [LINK],
    },
  ],
  retyped: [
    { name: 'Retyped' },
    { type: 'eql', language: 'eql', query: 'process where true' },
    { tags: ['mine'], exceptions_list: [LINK] },
  ],
  baseless: [
    null,
    { name: 'Baseless', tags: ['theirs'], index: ['new-*'] },
    { name: 'Baseless', tags: ['mine'], index: ['mine-*'] },
  ],
  unmarked: [null, { name: 'Unmarked', severity: 'high' }, { name: 'Unmarked' }],
  gappy: [
    { name: 'Gappy' },
    { interval: '10m', from: 'now-15m', to: 'now-2m' },
    { interval: '60m', from: 'now-30m' },
  ],
  emptied: [{ name: 'Emptied', index: ['a-*', 'b-*'] }, { index: ['a-*'] }, { index: ['b-*'] }],
  novel: [
    { name: 'Novel', future: 1 },
    { future: 2, severity: 'high' },
    { future: 3, tags: ['mine'] },
  ],
};

const each = (make) =>
  Object.entries(CASES).flatMap(([rule_id, sides]) => make(rule_id, ...sides) ?? []);

export const PACKAGES = {
  '1.0.0': each((rule_id, base) => base && rule({ rule_id, ...base })),
  '2.0.0': each((rule_id, base, changes) => rule({ rule_id, ...base, ...changes, version: 2 })),
};

/** The user's rules, as Kibana exports them. */
export function mine(...ids) {
  return ids.map((rule_id) => {
    const [base, , tuning] = CASES[rule_id];
    return installed({ rule_id, ...base, ...tuning }, rule_id !== 'unmarked');
  });
}
