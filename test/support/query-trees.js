// Random queries as trees, and two sides that each make several edits to one. A tree has the shape
// that the corpus's reader gives, so that one evaluator serves both.
import fc from 'fast-check';

const pick = fc.nat(999);
const FIELDS = [
  'process.name',
  'process.args',
  'file.path',
  'event.action',
  'url.path',
  'dll.name',
];

const leaf = fc.record({ isNegated: fc.boolean(), field: pick, size: fc.nat(4) });
const group = (item, maxLength = 3) =>
  fc.record({
    isNegated: fc.boolean(),
    op: fc.constantFrom('and', 'and', 'or'),
    items: fc.array(item, { minLength: 2, maxLength }),
  });
const outline = group(fc.oneof(leaf, group(fc.oneof({ arbitrary: leaf, weight: 4 }, group(leaf)))));

/** Few fields, short lists and deep pairs, so that clauses look alike and the two sides' edits meet. */
const shortLeaf = fc.record({ isNegated: fc.boolean(), field: fc.nat(2), size: fc.nat(2) });
const shallow = fc.oneof(shortLeaf, shortLeaf, group(shortLeaf, 2));
const denseOutline = fc.noBias(
  fc.oneof(group(shallow), group(fc.oneof(shortLeaf, group(shallow, 2)), 2)),
);

function list(field, test, texts) {
  return { op: 'list', field, test, between: 'or', values: texts.map((text) => ({ text })) };
}

/** In Lucene, NOT is boolean only beside AND. */
function mayNegate(language, op) {
  return language !== 'lucene' || op === 'and';
}

/** Fields repeat. Values and the fields of bounds do not, so that an edit has only one reading. */
function grow(outlines, language) {
  let count = 0;
  const build = ({ isNegated, op, items, field, size }, canNegate) => {
    const id = count++;
    const values = Array.from({ length: size }, (_, i) => `v${id}-${i}`);
    let node = list(FIELDS[field % FIELDS.length], '==', values);
    if (size === 0) node = list(`size.n${id}`, '>', ['20']);
    if (op) node = { op, items: items.map((item) => build(item, mayNegate(language, op))) };
    return isNegated && canNegate ? { op: 'not', id, items: [node] } : { ...node, id };
  };
  return outlines.map((one) => build(one, false));
}

export function nodesOf(node) {
  return [node, ...(node.items ?? []).flatMap(nodesOf)];
}

const isGroup = ({ op }) => op === 'and' || op === 'or';
const isValues = ({ test }) => test === '==';
const members = (node) => node.values ?? node.items;

// Each edit changes a node that suits it. One that changes the meaning returns its footprint: the
// values, clause or bound that it concerns. Both sides draw from the same few new values.
const EDITS = {
  addValue: {
    suits: isValues,
    apply({ field, values }, n) {
      const text = `new-${n % 5}`;
      if (values.some((value) => value.text === text)) return undefined;
      values.splice(n % (values.length + 1), 0, { text });
      return { value: list(field, '==', [text]) };
    },
  },
  removeValue: {
    suits: (node) => isValues(node) && node.values.length > 1,
    apply({ field, values }, n) {
      const [{ text }] = values.splice(n % values.length, 1);
      return { value: list(field, '==', [text]) };
    },
  },
  addClause: {
    suits: isGroup,
    apply({ op, items }, n, query) {
      const added = list(`extra.f${n % 7}`, '==', [`extra-${n % 7}`]);
      const isNegated = n % 2 === 0 && mayNegate(query.language, op);
      const clause = isNegated ? { op: 'not', items: [added] } : added;
      items.splice(n % (items.length + 1), 0, clause);
      return { clause: structuredClone(clause), op };
    },
  },
  removeClause: {
    suits: (node) => isGroup(node) && node.items.length > 1,
    apply: ({ op, items }, n) => ({ clause: items.splice(n % items.length, 1)[0], op }),
  },
  number: {
    suits: ({ test }) => test === '>',
    apply(node, n) {
      const before = structuredClone(node);
      node.values = [{ text: String(30 + 10 * (n % 5)) }];
      return { before, after: structuredClone(node) };
    },
  },
  reorder: {
    suits: (node) => members(node).length > 1,
    apply: (node) => void members(node).push(members(node).shift()),
  },
  regroup: {
    suits: (node) => members(node).length > 1,
    apply: (node) => void (node.isRegrouped = true),
  },
  comment: { suits: () => true, apply: (node, n) => void (node.comment = n) },
};

const anyLayout = fc.record({
  gap: fc.constantFrom(' ', '\n', '\n  ', '\n\t'),
  isUpper: fc.boolean(),
  isTight: fc.boolean(),
  isOperatorFirst: fc.boolean(),
});

const DENSE_EDITS = [
  'addValue',
  'removeValue',
  'addClause',
  'removeClause',
  'removeClause',
  'number',
];

const anySide = (names) =>
  fc.record({
    edits: fc.array(fc.tuple(fc.constantFrom(...names), pick, pick), {
      minLength: 1,
      maxLength: 4,
    }),
    exclusion: fc.option(fc.record({ stage: pick, n: fc.nat(3) }), { freq: 2 }),
    layout: fc.option(anyLayout, { freq: 2 }),
  });

/** The exclusion comes last, so that it stays at the top. */
function exclude(query, { stage, n }) {
  const index = stage % query.conditions.length;
  const excluded = list(n % 2 ? 'host.name' : 'user.name', '==', [`skip-${n}`]);
  const clause = { op: 'not', items: [excluded] };
  const top = query.conditions[index];
  if (top.op === 'and') top.items.push(clause);
  else query.conditions[index] = { op: 'and', items: [top, clause] };
  return { clause, op: 'and', excluded, index };
}

function edited(base, { edits, exclusion, layout }) {
  const query = { ...structuredClone(base), layout: layout ?? base.layout };
  const footprints = edits.map(([name, place, n]) => {
    const nodes = [...query.conditions, ...query.limits].flatMap(nodesOf).filter(EDITS[name].suits);
    return nodes.length > 0 && EDITS[name].apply(nodes[place % nodes.length], n, query);
  });
  if (exclusion) footprints.push(exclude(query, exclusion));
  return { ...query, footprints: footprints.filter(Boolean) };
}

/** A staged form has two conditions and a limit: a sequence's span, or a pipeline's least count. */
export function anyTrees({ language, isStaged, isDense }) {
  const stages = isStaged ? 2 : 1;
  const anyOutlines = fc.array(isDense ? denseOutline : outline, {
    minLength: stages,
    maxLength: stages,
  });
  const side = isDense ? fc.noBias(anySide(DENSE_EDITS)) : anySide(Object.keys(EDITS));
  return fc.tuple(anyOutlines, anyLayout, side, side).map(([outlines, layout, user, vendor]) => {
    const limits = isStaged ? [list('total', '>', ['20'])] : [];
    const base = { language, conditions: grow(outlines, language), limits, layout };
    return { base, current: edited(base, user), target: edited(base, vendor) };
  });
}
