import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/arbitraries.js';
import { unsaidKeys } from '../../rule/unsaid.ts';
import { parseToml } from './parse.ts';
import { ruleOfToml } from './to-rule.ts';
import { rendered, withPlaceholders } from './transform.ts';

const read = (text) => ruleOfToml(parseToml(text, 'rule.toml'));

test('wrapped strings are joined, but for queries and Markdown', () => {
  const rule = read(
    `[rule]\ndescription = """\nOne\n  two.\n"""\nnote = "a\\nb"\nquery = '''\na\nb\n'''\nthreat_query = "a\\nb\\n"`,
  );
  expect(rule).toMatchObject({
    description: 'One two.',
    note: 'a\nb',
    query: 'a\nb\n',
    threat_query: 'a b',
  });
});

test('buttons go into the note', () => {
  const { note } = read(
    '[[transform.osquery]]\nquery = "é"\nlabel = "L"\n[rule]\nnote = "$osquery_0 ${osquery_0}x $osquery_01 $$ $HOME"',
  );
  const button = String.raw`!{osquery{"label":"L","query":"\u00e9"}}`;
  expect(note).toBe(`${button} ${button}x $osquery_01 $ $HOME`);
});

test('any note comes back from its placeholders', () => {
  const transform = { osquery: [{ label: 'a$$' }, { label: 'b' }] };
  const pieces = fc.constantFrom(
    '$',
    '{',
    '}',
    'osquery_0',
    'x',
    ' ',
    '!{',
    rendered('$osquery_0', transform),
    rendered('$osquery_1', transform),
  );
  fc.assert(
    fc.property(fc.string({ unit: pieces }), (note) => {
      expect(rendered(withPlaceholders(note, transform), transform)).toBe(note);
    }),
    seeded(500),
  );
});

test("a note's Setup section becomes the setup, unless there is one", () => {
  const note = 'note = "## Triage\\n\\nLook.\\n\\n## Setup\\n\\nInstall it.\\n\\n### More\\nText."';
  expect(read(`[rule]\n${note}`)).toMatchObject({
    setup: 'Install it.',
    note: '## Triage\n\nLook.\n\n\n\n### More\nText.',
  });
  expect(read(`[rule]\n${note}\nsetup = "Own."`).note).toContain('## Setup');
});

test('new terms, ATT&CK data and actions get the shape of the API', () => {
  const rule = read(`[rule.new_terms]
value = ["host.id"]
history_window_start = [{ value = "now-7d" }]
[[rule.threat]]
tactic = { reference = "https://example.com/TA1" }
[[rule.threat_mappings]]
version = "19"
[[rule.actions]]
frequency = { summary = true }`);
  expect(Object.fromEntries(Object.entries(rule))).toEqual({
    new_terms_fields: ['host.id'],
    history_window_start: 'now-7d',
    threat: [{ tactic: { reference: 'https://example.com/TA1/' }, technique: [] }],
    actions: [{ frequency: { summary: true, throttle: null } }],
  });
});

test('a flat file is a rule too, and what it does not state is unknown', () => {
  const rule = read(
    'type = "query"\nrule_id = "a"\nrequired_fields = []\n[metadata]\nmaturity = "production"',
  );
  expect(Object.keys(rule)).toEqual(['type', 'rule_id', 'required_fields']);
  expect(unsaidKeys(rule)).toContain('related_integrations');
  expect(unsaidKeys(rule)).not.toContain('required_fields');
});
