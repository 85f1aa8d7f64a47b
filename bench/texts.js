// Made-up texts of any size. Both sides edit each, apart from one another, so a merge is due.

const search = (and, or, not) => ({
  query: (condition) => condition,
  equals: (field, value) => `${field}:"${value}"`,
  among: (field, values) => `${field}:(\n  "${values.join(`" ${or}\n  "`)}"\n)`,
  and,
  or,
  not,
});
const program = (head) => ({
  query: (condition) => `${head} ${condition}`,
  equals: (field, value) => `${field} == "${value}"`,
  among: (field, values) => `${field} in (\n  "${values.join('",\n  "')}"\n)`,
  and: 'and',
  or: 'or',
  not: 'not',
});

export const SYNTAX = {
  kuery: search('and', 'or', 'not'),
  lucene: search('AND', 'OR', 'NOT'),
  eql: program('process where'),
  esql: program('from logs-* | where'),
};

function numbered(count, item) {
  return Array.from({ length: count }, (_, i) => item(String(i).padStart(6, '0')));
}

/** Each side changes one item and removes another, far apart, so no common end hides the size. */
function edited(items, change, print) {
  const edit = (name, changed, removed) =>
    items
      .map((item, i) => (i === changed ? change(item, name) : [item]))
      .filter((_, i) => i !== removed)
      .flat();
  const last = items.length - 1;
  return {
    base: print(items),
    current: print(edit('by-user', 1, last - 4)),
    target: print(edit('by-vendor', last - 1, 4)),
  };
}

export function longList(language, count) {
  const { query, equals, among, and } = SYNTAX[language];
  const print = (values) =>
    query(`${equals('event.type', 'start')} ${and} ${among('process.executable', values)}`);
  const values = numbered(count, (n) => `/opt/tool-${n}/bin/run`);
  return { language, ...edited(values, (value, name) => [value, name], print) };
}

export function manyClauses(language, count) {
  const { query, equals, among, and, not } = SYNTAX[language];
  const clause = ({ name, args }) =>
    `${not} (${equals('process.name', name)} ${and} ${among('process.args', args)})`;
  const print = (clauses) =>
    query([equals('event.type', 'start'), ...clauses.map(clause)].join(` ${and}\n`));
  const clauses = numbered(count, (n) => ({ name: `tool-${n}`, args: [`-a${n}`, `-b${n}`] }));
  const change = (item, name) => [{ ...item, args: [...item.args, name] }];
  return { language, ...edited(clauses, change, print) };
}

export function longNote(count) {
  const lines = numbered(count, (n) => `- Step ${n}: ask who started the process, and why.`);
  return edited(
    lines,
    (line, name) => [`${line} ${name}`],
    (all) => all.join('\n'),
  );
}

/** The smallest count at which `make` gives a base of that many characters. */
export function countFor(make, size) {
  const [small, large] = [20, 40].map((count) => make(count).base.length);
  return 20 + Math.ceil(((size - small) * 20) / (large - small));
}
