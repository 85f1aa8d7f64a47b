// Edits to the vendor's condition, printed in the vendor's layout. What is not edited is not touched.
import { Clash } from '../clash.ts';
import type { Profile } from '../languages/profile.ts';
import { indentAt, lineEndOf, trailingComment, type Splice } from '../layout.ts';
import { within, type Span } from '../syntax.ts';
import { opAt, type Condition, type Expr, type Junction, type Op, type Scope } from './expr.ts';
import { separatorOf, type Separator } from './separator.ts';

/** Text of the user's, ready to stand in the vendor's condition. */
export interface Piece {
  readonly print: (indent: string, lineEnd: string) => string;
  /** Its outermost operator, which may call for brackets. */
  readonly top?: Op | 'not' | 'loose' | undefined;
  /** How the user had set it off from its neighbour. */
  readonly separator?: Separator | undefined;
}

interface Insertion {
  readonly piece: Piece;
  /** As it is written, not its effect. */
  readonly op: Op;
  readonly isBefore: boolean;
}

interface Printed {
  readonly text: string;
  readonly top?: Piece['top'];
}

export class Draft {
  readonly #target: Condition;
  readonly #profile: Profile;
  readonly #lineEnd: string;
  readonly #removed = new Set<Expr>();
  readonly #replaced = new Map<Expr, Piece>();
  readonly #inserted = new Map<Expr, Insertion[]>();
  readonly #edited = new Set<Expr>();
  /** Comments that are printed elsewhere than where they stood. */
  readonly #lifted = new Set<Span>();

  constructor(target: Condition, profile: Profile) {
    this.#target = target;
    this.#profile = profile;
    this.#lineEnd = lineEndOf(target.parse);
  }

  remove(expr: Expr): void {
    this.#removed.add(this.#touch(expr));
  }

  replace(expr: Expr, piece: Piece): void {
    this.#replaced.set(this.#touch(expr), piece);
  }

  /** Joins a piece to `beside` with the effect of `op`, in brackets if the place needs them. */
  insert(beside: Expr, op: Op, piece: Piece, isBefore = false): void {
    const insertion = { piece, op: opAt(beside, op), isBefore };
    if (!this.#inserted.get(this.#touch(beside))?.push(insertion))
      this.#inserted.set(beside, [insertion]);
  }

  isRemoved(expr: Expr): boolean {
    return this.#removed.has(expr);
  }

  /** Whether nothing of a node is left. */
  isGone(expr: Expr): boolean {
    if (this.#inserted.has(expr) || this.#replaced.has(expr) || !this.#edited.has(expr))
      return false;
    if (expr.kind === 'term') return this.#removed.has(expr);
    return expr.kind === 'junction'
      ? expr.items.every((item) => this.isGone(item))
      : this.isGone(expr.inner);
  }

  splices(): Splice[] {
    const { root } = this.#target;
    if (!this.#edited.has(root)) return [];
    const printed = this.#print(root);
    if (!printed)
      throw new Clash("Your removals and the vendor's together would leave no condition.");
    const outside = [...this.#lifted].filter(({ from }) => from >= root.to);
    return [
      { from: root.from, to: root.to, insert: printed.text },
      ...outside.map(({ to }) => ({ from: root.to, to, insert: '' })),
    ];
  }

  #touch(expr: Expr): Expr {
    for (let up: Expr | undefined = expr; up && !this.#edited.has(up); up = up.parent)
      this.#edited.add(up);
    return expr;
  }

  #slice(from: number, to: number): string {
    const { text, comments } = this.#target.parse;
    const [first] = this.#lifted.size > 0 ? within(comments, { from, to }) : [];
    return text.slice(first && this.#lifted.has(first) ? first.to : from, to);
  }

  /** The node, with what is joined to it by another operator than its parent's. */
  #print(expr: Expr): Printed | undefined {
    let printed = this.#printOwn(expr);
    const own = (this.#inserted.get(expr) ?? []).filter(({ op }) => !joins(expr.parent, op));
    // A value is added before a condition is, so `or` binds first.
    for (const op of [opAt(expr, 'or'), opAt(expr, 'and')]) {
      const insertions = own.filter((insertion) => insertion.op === op);
      if (insertions.length === 0) continue;
      const isList = expr.scope !== undefined && expr.scope.growth !== 'operators';
      const text = printed && this.#asItem(printed, op, isList);
      const joined = this.#join(text, insertions, expr, { op, isList });
      printed = {
        text: joined,
        top: printed || insertions.length > 1 ? op : insertions[0]?.piece.top,
      };
    }
    return printed;
  }

  #printOwn(expr: Expr): Printed | undefined {
    const piece = this.#replaced.get(expr);
    if (piece)
      return {
        text: piece.print(indentAt(this.#target.parse, expr.from), this.#lineEnd),
        top: piece.top,
      };
    if (this.#removed.has(expr)) return undefined;
    if (!this.#edited.has(expr) || expr.kind === 'term')
      return { text: this.#slice(expr.from, expr.to), top: topOf(expr) };
    if (expr.kind === 'junction') return this.#printJunction(expr);

    const inner = this.#print(expr.inner);
    if (!inner) return undefined;
    const isList = expr.inner.kind === 'junction' && expr.inner.isList;
    const isBare = expr.kind !== 'brackets' && !isList && inner.top !== undefined;
    const head =
      expr.kind === 'scope' && isBare
        ? this.#listHead(expr)
        : this.#slice(expr.from, expr.inner.from);
    const text =
      head + (isBare ? `(${inner.text})` : inner.text) + this.#slice(expr.inner.to, expr.to);
    return { text, top: topOf(expr) };
  }

  /** `f == ` becomes `f in `. */
  #listHead({ from, inner, growth }: Scope): string {
    if (typeof growth !== 'object') return this.#slice(from, inner.from);
    const [before, after] = [
      this.#slice(from, growth.operator.from),
      this.#slice(growth.operator.to, inner.from),
    ];
    if (!/^[a-z]/i.test(growth.spelling)) return before + growth.spelling + after;
    const word = /^(?:not )?in$/.test(growth.spelling)
      ? this.#spell(growth.spelling)
      : growth.spelling;
    return `${before}${/\s$/.test(before) ? '' : ' '}${word}${after || ' '}`;
  }

  #printJunction(junction: Junction): Printed | undefined {
    const { items, joints, op, isList } = junction;
    let text: string | undefined;
    let count = 0;
    let last: Printed | undefined;
    let previous = -1;
    for (const [index, item] of items.entries()) {
      const own = this.#print(item);
      const insertions = (this.#inserted.get(item) ?? []).filter(
        (insertion) => insertion.op === op,
      );
      if (!own && insertions.length === 0) continue;
      // An item that kept its own operator kept the brackets that it needs, too.
      const asItem = own && (own.top === topOf(item) ? own.text : this.#asItem(own, op, isList));
      const joined = this.#join(asItem, insertions, item, { op, isList, junction, index });
      text =
        text === undefined
          ? this.#comments(junction, 0, index).trimStart() + joined
          : text + this.#gap(junction, previous, index) + joined;
      count += insertions.length + (own ? 1 : 0);
      [previous, last] = [index, insertions.length === 0 ? own : undefined];
    }
    if (text === undefined) return undefined;
    const top =
      count === 1 && last && !isList && last.top === topOf(items[previous] ?? junction)
        ? last.top
        : op;
    return { text: text + this.#comments(junction, previous, joints.length), top };
  }

  /** What stands between two items that are left: one gap, and the comments of the others. */
  #gap(junction: Junction, from: number, to: number): string {
    const gaps = junction.joints.slice(from, to).map((_, i) => this.#between(junction, from + i));
    if (gaps.length === 1) return gaps[0] ?? '';
    const commented = gaps.findIndex(
      (_, i) => this.#comments(junction, from + i, from + i + 1) !== '',
    );
    if (commented === -1) return gaps.findLast((gap) => gap.includes('\n')) ?? gaps[0] ?? '';
    return (gaps[commented] ?? '') + this.#comments(junction, from + commented + 1, to).trimStart();
  }

  #between({ items }: Junction, index: number): string {
    return this.#slice(items[index]?.to ?? 0, items[index + 1]?.from ?? 0);
  }

  /** The comments of some gaps, without their operators. */
  #comments({ items, joints }: Junction, from: number, to: number): string {
    const gaps = joints.slice(from, to).map((joint, i) => {
      const [before, after] = [items[from + i]?.to ?? 0, items[from + i + 1]?.from ?? 0];
      return (
        this.#slice(before, joint.from).replace(/(?<![ \t])[ \t]+$/, '') +
        this.#slice(joint.to, after)
      );
    });
    return gaps.filter((gap) => gap.trim() !== '').join('');
  }

  #join(
    own: string | undefined,
    insertions: readonly Insertion[],
    beside: Expr,
    place: { op: Op; isList: boolean; junction?: Junction; index?: number },
  ): string {
    const { parse } = this.#target;
    let [head, tail] = ['', own];
    for (const { piece, isBefore } of insertions) {
      const word = place.isList ? ',' : this.#spell(place.op);
      const separator = separatorOf(parse, beside, { ...place, word }, piece.separator);
      const breaks = /\n([ \t]*)/.exec(separator.before + separator.after);
      const printed = {
        text: piece.print(breaks?.[1] ?? indentAt(parse, beside.from), this.#lineEnd),
        top: piece.top,
      };
      const text = this.#asItem(printed, place.op, place.isList);
      let joint = separator.before + separator.word + separator.after;
      // A comment at the end of the vendor's line stays on that line.
      const comment = breaks && !isBefore && tail === own && trailingComment(parse, beside.to);
      if (comment && !this.#lifted.has(comment) && own !== undefined) {
        joint = joint.replace(/\r?\n/, (end) => this.#slice(beside.to, comment.to) + end);
        this.#lifted.add(comment);
      }
      if (isBefore && own !== undefined) head += text + joint;
      else tail = tail === undefined ? text : tail + joint + text;
    }
    return head + (tail ?? '');
  }

  /** `and` within `or` gets brackets too: people write them, and Lucene needs them. */
  #asItem({ text, top }: Printed, op: Op, isList: boolean): string {
    if (isList || top === undefined || top === op) return text;
    return top !== 'not' || (op === 'or' && this.#profile.bracketsNegations) ? `(${text})` : text;
  }

  #spell(word: string): string {
    return spell(word, this.#target, this.#profile);
  }
}

function joins(parent: Expr | undefined, op: Op): boolean {
  return parent?.kind === 'junction' && parent.op === op;
}

export function topOf(expr: Expr): Piece['top'] {
  if (expr.kind === 'junction') return expr.op;
  if (expr.kind === 'term') return expr.isLoose ? 'loose' : undefined;
  return expr.kind === 'not' ? 'not' : undefined;
}

const upperCase = new WeakMap<object, boolean>();

/** A keyword in the letter case that the query uses. */
export function spell(word: string, { parse }: Condition, profile: Profile): string {
  if (!upperCase.has(parse)) {
    const token = parse.tokens.find(({ key }) => /^(?:and|or|not|where)$/.test(key));
    upperCase.set(
      parse,
      token !== undefined && parse.text.slice(token.from, token.to) === token.key.toUpperCase(),
    );
  }
  return profile.isUpperCase || upperCase.get(parse) ? word.toUpperCase() : word;
}
