// A query is its comments and its stages, each { kind, words, condition }.
import { Doubt } from './doubt.js';
import { join } from './formula.js';
import { readCondition, readWords } from './read-expression.js';
import { readKql, readLucene } from './read-search.js';
import { is, split, tokenize } from './tokens.js';

function command([name, ...rest], prefix = '') {
  if (name?.kind !== 'word') throw new Doubt('a stage without a command');
  const kind = prefix + name.text.toLowerCase();
  return { kind, words: readWords(rest), condition: join('and', []) };
}

function event([category, where, ...condition], after = []) {
  if (!is(where, 'where')) throw new Doubt('an event without `where`');
  const kind = category.text.replaceAll('"', '');
  return { kind, isEvent: true, words: readWords(after), condition: readCondition(condition) };
}

function readSequence(items) {
  const runs = [[]];
  for (const item of items) {
    if (is(item, '[')) runs.push([]);
    runs.at(-1).push(item);
  }
  const [head, ...events] = runs;
  return [command(head), ...events.map(([group, ...after]) => event(group.items, after))];
}

function readEql(items) {
  const [head, ...pipes] = split(items, '|');
  const stages = is(head[0], 'sequence', 'sample', 'join') ? readSequence(head) : [event(head)];
  return [...stages, ...pipes.map((pipe) => command(pipe, '|'))];
}

/** Every WHERE belongs to the command before it, so that two in a row equal one with AND. */
function readEsql(items) {
  const stages = [];
  for (const part of split(items, '|')) {
    const last = stages.at(-1);
    if (last && is(part[0], 'where'))
      last.condition = join('and', [last.condition, readCondition(part.slice(1))]);
    else stages.push(command(part));
  }
  return stages;
}

const READERS = { kuery: readKql, lucene: readLucene, eql: readEql, esql: readEsql };

export function readQuery(language, text) {
  if (!(language in READERS)) throw new Doubt(`the language ${language}`);
  const { items, comments } = tokenize(language, text);
  return { language, stages: READERS[language](items), comments };
}
