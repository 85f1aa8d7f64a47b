// One made-up rule as detection-rules TOML: two vendor versions, and a tuned one.

export function changed(text, ...pairs) {
  return pairs.reduce((result, [old, next]) => {
    if (!result.includes(old)) throw new Error(`The text lacks: ${old}`);
    return result.replace(old, () => next);
  }, text);
}

export const OLD = String.raw`[metadata]
creation_date = "2025/01/02"
integration = ["endpoint"]
maturity = "production"
updated_date = "2025/01/02"

[[transform.osquery]]
label = "Users"
query = "SELECT * FROM users"

[rule]
author = ["Vendor"]
description = """
Finds netcat, which is
often a shell.
"""
index = ["logs-*"]
language = "kuery"
name = "Netcat"
note = """## Triage

- $osquery_0

Look in C:\\Users.
"""
risk_score = 21
rule_id = "netcat"
severity = "low"
tags = [
    "Linux",
]
type = "query"

query = '''
process.name:nc and process.executable:"C:\\bin\\nc.exe"
'''

[[rule.threat]]
framework = "MITRE ATT&CK"

[rule.threat.tactic]
id = "TA1"
name = "One"
reference = "https://example.com/TA1/"
`;

const VENDOR = [
  ['["endpoint"]', '["endpoint", "auditd"]'],
  [
    '[[transform.osquery]]\n',
    '[[transform.osquery]]\nlabel = "Ports"\nquery = "SELECT * FROM ports"\n\n[[transform.osquery]]\n',
  ],
  ['- $osquery_0\n', '- $osquery_0\n- $osquery_1\n'],
  ['name:nc ', 'name:(nc or ncat) '],
];

const USER = [
  ['[metadata]\n', '# Tuned for the lab.\n[metadata]\n'],
  ['"Linux",\n', '"Linux",\n    "Ours", # for the dashboard\n'],
  ['severity = "low"', 'severity = "high" # agreed'],
  ['C:\\\\Users.', 'C:\\\\Users and \\\\\\\\host\\\\new.'],
  ['nc.exe"\n', 'nc.exe" and not host.name:lab\n'],
];

const dated = (date) => ['updated_date = "2025/01/02"', `updated_date = "${date}"`];

export const NEW = changed(OLD, ...VENDOR, dated('2025/06/01'));
export const MINE = changed(OLD, ...USER, dated('2025/03/04'));
export const MERGED = changed(NEW, ...USER);

/** The vendor's next version, as an EQL rule. */
export const RETYPED = changed(
  OLD,
  ['"kuery"', '"eql"'],
  ['type = "query"', 'type = "eql"'],
  [/(?<=query = '''\n).*/.exec(OLD)[0], 'process where process.name == "nc"'],
);

export function lock(version) {
  return `${JSON.stringify({ netcat: { rule_name: 'Netcat', sha256: `hash${version}`, type: 'query', version } }, undefined, 2)}\n`;
}
