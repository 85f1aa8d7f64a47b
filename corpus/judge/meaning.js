// Whether two queries mean the same, and the changes from which an expected meaning is built.
import { join } from './formula.js';
import { TruthTables } from './truth-table.js';

function tableOf(node, tables) {
  if (node.op !== 'list') return tables[node.op](node.items.map((item) => tableOf(item, tables)));
  const { field, test, values, between } = node;
  return tables[between](values.map(({ key }) => tables.atom(`${field}\0${test}\0${key}`)));
}

/** Equal for formulas that differ only in order, which spares most tables of the largest. */
function shapeOf(node) {
  if (node.op !== 'list') return `${node.op}(${node.items.map(shapeOf).toSorted().join()})`;
  const keys = node.values.map(({ key }) => key).toSorted();
  return JSON.stringify([node.field, node.test, node.between, keys]);
}

function sameCondition(a, b) {
  if (shapeOf(a) === shapeOf(b)) return true;
  const tables = new TruthTables();
  return tableOf(a, tables) === tableOf(b, tables);
}

export function frameOf({ kind, words }) {
  return JSON.stringify([kind, ...words.map((word) => (word.op ? shapeOf(word) : word))]);
}

export function sameMeaning(a, b) {
  return (
    a.stages.length === b.stages.length &&
    a.stages.every((stage, i) => frameOf(stage) === frameOf(b.stages[i])) &&
    a.stages.every((stage, i) => sameCondition(stage.condition, b.stages[i].condition))
  );
}

/** The query in which each list has the values that `valuesOf` gives for it. */
export function withValues(query, valuesOf) {
  const change = (node) => {
    if (typeof node === 'string') return node;
    if (node.op === 'list') return { ...node, values: valuesOf(node) };
    return { ...node, items: node.items.map(change) };
  };
  const stages = query.stages.map((stage) => ({
    ...stage,
    words: stage.words.map(change),
    condition: change(stage.condition),
  }));
  return { ...query, stages };
}

export function withConjunct(query, index, conjunct) {
  const stage = query.stages[index];
  const condition = join('and', [stage.condition, conjunct]);
  return { ...query, stages: query.stages.with(index, { ...stage, condition }) };
}
