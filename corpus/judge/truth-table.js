// Truth tables as reduced, ordered binary decision diagrams: two formulas have the same table
// exactly when they get the same node.
import { Doubt } from './doubt.js';

const [FALSE, TRUE] = [0, 1];
const MAX_STEPS = 2_000_000;

export class TruthTables {
  #nodes = [{ level: Infinity }, { level: Infinity }];
  #ids = new Map();
  #levels = new Map();
  #choices = new Map();

  #node(level, low, high) {
    if (low === high) return low;
    const key = `${level} ${low} ${high}`;
    if (!this.#ids.has(key)) this.#ids.set(key, this.#nodes.push({ level, low, high }) - 1);
    return this.#ids.get(key);
  }

  /** If `test` then `yes` else `no`. */
  #choose(test, yes, no) {
    if (test === TRUE || yes === no) return yes;
    if (test === FALSE) return no;
    if (yes === TRUE && no === FALSE) return test;
    const key = `${test} ${yes} ${no}`;
    if (this.#choices.has(key)) return this.#choices.get(key);
    if (this.#choices.size > MAX_STEPS) throw new Doubt('a truth table that is too large');
    const ids = [test, yes, no];
    const level = Math.min(...ids.map((id) => this.#nodes[id].level));
    const branch = (side) =>
      this.#choose(
        ...ids.map((id) => (this.#nodes[id].level === level ? this.#nodes[id][side] : id)),
      );
    const result = this.#node(level, branch('low'), branch('high'));
    this.#choices.set(key, result);
    return result;
  }

  atom(name) {
    if (!this.#levels.has(name)) this.#levels.set(name, this.#levels.size);
    return this.#node(this.#levels.get(name), FALSE, TRUE);
  }

  not([id]) {
    return this.#choose(id, FALSE, TRUE);
  }

  /** A fold in this order adds each operand at the top, and so stays linear. */
  #deepestFirst(ids) {
    const depth = (id) => Math.min(this.#nodes[id].level, this.#levels.size);
    return ids.toSorted((a, b) => depth(b) - depth(a));
  }

  and(ids) {
    return this.#deepestFirst(ids).reduce((rest, id) => this.#choose(id, rest, FALSE), TRUE);
  }

  or(ids) {
    return this.#deepestFirst(ids).reduce((rest, id) => this.#choose(id, TRUE, rest), FALSE);
  }
}
