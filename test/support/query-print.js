// Prints a tree of query-trees.js in its language and layout.

function printer({ language, layout }) {
  const { gap, isUpper, isTight, isOperatorFirst } = layout;
  const isSearch = language === 'kuery' || language === 'lucene';
  const keyword = (word) =>
    language === 'lucene' || (isUpper && language !== 'eql') ? word.toUpperCase() : word;
  const between = (op) => (isOperatorFirst ? `${gap}${keyword(op)} ` : ` ${keyword(op)}${gap}`);
  const spaced = (mark) => (isTight || language === 'lucene' ? mark : ` ${mark} `);
  const bracket = (text) => (isTight ? `(${text})` : `(${gap}${text}${gap})`);

  function printList({ field, test, values }) {
    if (test === '>') return field + spaced(language === 'lucene' ? ':>' : '>') + values[0].text;
    const quoted = values.map(({ text }) => `"${text}"`);
    if (quoted.length === 1) return field + spaced(isSearch ? ':' : '==') + quoted[0];
    if (isSearch) return field + spaced(':') + bracket(quoted.join(between('or')));
    return `${field} ${keyword('in')} ${bracket(quoted.join(`,${gap}`))}`;
  }

  function printGroup({ op, items, isRegrouped }, parent) {
    if (items.length === 1) return print(items[0], parent);
    const texts = items.map((item) => print(item, op));
    if (isRegrouped) texts.unshift(bracket(texts.splice(0, 2).join(between(op))));
    const isBare = !parent || (parent === 'or' && op === 'and' && isTight && language !== 'lucene');
    return isBare ? texts.join(between(op)) : bracket(texts.join(between(op)));
  }

  function printBare(node, parent) {
    if (node.op === 'not') {
      const text = `${keyword('not')} ${print(node.items[0], 'not')}`;
      return parent === 'not' ? bracket(text) : text;
    }
    if (node.op !== 'list') return printGroup(node, parent);
    if (!node.isRegrouped || node.values.length === 1) return printList(node);
    const parts = [node.values.slice(0, 1), node.values.slice(1)];
    return bracket(parts.map((values) => printList({ ...node, values })).join(between('or')));
  }

  function print(node, parent) {
    const text = printBare(node, parent);
    if (isSearch || node.comment === undefined) return text;
    const note = `note ${node.comment}`;
    return node.comment % 2 ? `/* ${note} */ ${text}` : `// ${note}\n${text}`;
  }

  return { print, keyword, gap };
}

export function printQuery(query) {
  const { print, keyword, gap } = printer(query);
  const [first, second] = query.conditions.map((condition) => print(condition));
  const [limit] = query.limits;
  if (query.language === 'eql') {
    if (!limit) return `process where ${first}`;
    const head = `sequence by host.id with maxspan=${limit.values[0].text}s`;
    return [head, `[process where ${first}]`, `[file where ${second}]`].join(gap);
  }
  if (query.language !== 'esql') return first;
  const stages = [`${keyword('from')} logs-*`, `${keyword('where')} ${first}`];
  if (limit) {
    stages.push(
      `${keyword('eval')} lower_id = to_lower(host.id)`,
      `${keyword('where')} ${second}`,
      `${keyword('stats')} total = count(*) ${keyword('by')} lower_id`,
      `${keyword('where')} ${print(limit)}`,
    );
  }
  return stages.join(`${gap}| `);
}
