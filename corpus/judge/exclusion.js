// An exclusion gives the target's condition AND the exclusion, in the right stage.
import { Doubt } from './doubt.js';
import { conjuncts, listsIn } from './formula.js';
import { frameOf, sameMeaning, withConjunct } from './meaning.js';
import { findEvent } from './places.js';

/** After these, a filter no longer sees every event, or no longer keeps one from being counted. */
const AGGREGATIONS = ['stats', 'inline', 'inlinestats', 'limit'];

function findExclusion({ base, current }, token) {
  const hasToken = (node) =>
    listsIn(node).some((list) => list.values.some(({ text }) => text === token));
  for (const [index, stage] of current.stages.entries()) {
    const clause = conjuncts(stage.condition).find(hasToken);
    if (clause && base.stages[index] && sameMeaning(current, withConjunct(base, index, clause)))
      return { index, clause };
  }
  throw new Doubt('the edit is not one added exclusion');
}

function names(words, column) {
  const patterns = words.map((word) => word.values?.[0].text ?? word).join('');
  return patterns.split(',').some((pattern) => {
    const source = pattern.replaceAll('`', '').replaceAll(/[^\w*]/g, '\\$&');
    return new RegExp(`^${source.replaceAll('*', '.*')}$`).test(column);
  });
}

function removes({ kind, words }, column) {
  if (kind === 'keep') return !names(words, column);
  if (kind === 'drop') return names(words, column);
  const isOldName = (word, i) => word === column && (words[i + 1] === 'as' || words[i - 1] === '=');
  return kind === 'rename' && words.some(isOldName);
}

function assigns({ words }, column) {
  return words.some(
    (word, i) => word === column && (words[i + 1] === '=' || words[i - 1] === 'as'),
  );
}

function pipelineFault({ current, target }, { index, clause }, at) {
  const [theirs, ours] = [current.stages.slice(0, index + 1), target.stages.slice(0, at + 1)];
  const count = (stages) => stages.filter(({ kind }) => AGGREGATIONS.includes(kind)).length;
  if (count(ours) !== count(theirs)) return 'the exclusion is on the wrong side of an aggregation';
  for (const { field } of listsIn(clause)) {
    const lastRemoval = ours.findLastIndex((stage) => removes(stage, field));
    if (lastRemoval > ours.findLastIndex((stage) => assigns(stage, field)))
      return `the pipeline has no ${field} where the exclusion is`;
    const origin = (stages) => stages.filter((stage) => assigns(stage, field)).map(frameOf);
    if (origin(ours).join() !== origin(theirs).join())
      throw new Doubt(`${field} is computed differently where the exclusion is`);
  }
  return undefined;
}

export function exclusionFault(queries, token) {
  const { base, target, merged } = queries;
  const exclusion = findExclusion(queries, token);
  const stages = [...target.stages.keys()].filter((i) =>
    sameMeaning(merged, withConjunct(target, i, exclusion.clause)),
  );
  if (stages.length === 0) return 'it does not mean the target with the exclusion';
  if (target.language === 'esql') return pipelineFault(queries, exclusion, stages[0]);
  if (target.language !== 'eql') return undefined;
  const event = findEvent(exclusion.index, base, target);
  if (event === undefined) throw new Doubt('which event of the target the exclusion belongs to');
  return stages.includes(event) ? undefined : 'the exclusion is in another event';
}
