// Collects what a merge kept and took, and words it.
import { groupBy } from '../group-by.ts';
import { counted, listed, quote, quoteSome } from '../wording.ts';
import { literalsIn } from './align-steps.ts';
import { valueOf, type Literal } from './conditions/logic.ts';
import { CONDITION, type Profile, type Queries, type Query } from './languages/profile.ts';
import { keyOfSpan } from './syntax.ts';

const MAX_SENTENCES = 6;
const MAX_FIELDS = 3;

export class Notes {
  readonly warnings = new Set<string>();
  readonly #sentences = new Set<string>();
  readonly #values: { verb: 'added' | 'removed'; field: string; value: string }[] = [];

  warn(sentence: string): void {
    this.warnings.add(sentence);
  }

  addedClause(kind: string, name: string): void {
    this.#sentences.add(`Kept your ${kind} ${name}.`);
  }

  removedClause(name: string): void {
    this.#sentences.add(`Left out ${name}, which you removed.`);
  }

  changed(from: string, to: string): void {
    this.#sentences.add(`Kept your change of ${from} to ${to}.`);
  }

  addedValue(field: string, value: string): void {
    this.#values.push({ verb: 'added', field, value });
  }

  removedValue(field: string, value: string): void {
    this.#values.push({ verb: 'removed', field, value });
  }

  shared(): void {
    this.#sentences.add('The vendor made a change that you had made too.');
  }

  keptComments(count: number): void {
    if (count > 0)
      this.#sentences.add(count === 1 ? 'Kept your comment.' : `Kept your ${count} comments.`);
  }

  /** What became of the user's edits. */
  sentences(): string[] {
    const lists = [...groupBy(this.#values, ({ verb, field }) => `${verb} ${field}`).values()].map(
      (list) => {
        const [values, field] = [quoteSome(list.map(({ value }) => value)), quote(list[0]?.field)];
        return list[0]?.verb === 'added'
          ? `Kept your ${values} in ${field}.`
          : `Left ${values} out of ${field}, as you did.`;
      },
    );
    const all = [...lists, ...this.#sentences];
    if (all.length <= MAX_SENTENCES) return all;
    return [
      ...all.slice(0, MAX_SENTENCES - 1),
      `Kept ${all.length - MAX_SENTENCES + 1} more of your edits.`,
    ];
  }
}

/** The steps and parts, other than conditions, that only one of two queries has. */
function changedParts(base: Query, target: Query): string[] {
  const isNewStep = base.steps.length !== target.steps.length;
  const [before = [], after = []] = [base, target].map((query) =>
    query.steps.flatMap(({ kind, parts }) =>
      parts
        .filter(({ name }) => name !== CONDITION)
        .map((part) => ({
          label:
            part.name === 'command'
              ? quote(kind)
              : isNewStep && part.isDefining
                ? 'the stages'
                : `the ${part.name}`,
          key: `${kind} ${part.name} ${keyOfSpan(query, part)}`,
        })),
    ),
  );
  const [old, now] = [new Set(before.map(({ key }) => key)), new Set(after.map(({ key }) => key))];
  return [
    ...new Set(
      [...before, ...after]
        .filter(({ key }) => old.has(key) !== now.has(key))
        .map(({ label }) => label),
    ),
  ];
}

function byField(
  literals: readonly Literal[],
  word: string,
  isWhole: (field: string) => boolean,
): string[] {
  const groups = [...groupBy(literals, ({ field, isNegated }) => `${isNegated} ${field}`)].sort(
    (a, b) => b[1].length - a[1].length,
  );
  const rest = groups.slice(MAX_FIELDS).flatMap(([, members]) => members);
  return [
    ...groups.slice(0, MAX_FIELDS).map(([, members]) => {
      const { field = '', isNegated } = members[0] ?? {};
      const bounds = members.filter(({ match }) => /^[<>]/.test(match));
      if (bounds.length === members.length && bounds.length <= MAX_SENTENCES) {
        return listed(
          bounds.map(({ match, expr }) =>
            quote(`${isNegated ? 'not ' : ''}${field} ${match} ${expr.key}`),
          ),
        );
      }
      const isNullTest = members.every(({ expr }) => expr.key === 'null');
      if (members[0]?.expr.scope && (isNullTest || isWhole(field)))
        return `the test of ${quote(field)}`;
      const what = members[0]?.expr.scope ? 'value' : 'condition';
      return `${counted(members.length, `${word} ${isNegated ? 'excluded ' : ''}${what}`)}${what === 'value' ? ` of ${quote(field)}` : ''}`;
    }),
    ...(rest.length > 0 ? [`${rest.length} more`] : []),
  ];
}

/** What the merge takes from the vendor, by comparing the values of base and target. */
export function vendorSentences({ base, target }: Queries, { doubtIn }: Profile): string[] {
  if (doubtIn?.(base) ?? doubtIn?.(target)) return ["Took the vendor's changes."];
  const [before, after] = [literalsIn(base), literalsIn(target)];
  const lacking = (list: readonly Literal[], other: readonly Literal[]): Literal[] => {
    const keys = new Set(other.map(({ key }) => key));
    return list.filter(({ key }) => !keys.has(key));
  };
  const [gone, come] = [lacking(before, after), lacking(after, before)];
  const [goneByValue, comeByValue] = [groupBy(gone, valueOf), groupBy(come, valueOf)];
  const renames = come.flatMap((literal) => {
    const [old] = goneByValue.get(valueOf(literal)) ?? [];
    return old && old.field !== literal.field
      ? [`${quote(literal.field)} for ${quote(old.field)}`]
      : [];
  });
  const added = come.filter((literal) => !goneByValue.has(valueOf(literal)));
  const removed = gone.filter((literal) => !comeByValue.has(valueOf(literal)));
  const fieldsLeft = new Set(after.map(({ field }) => field));
  const sentences = [
    ...(added.length > 0 ? [`Took ${listed(byField(added, 'new', () => false))}.`] : []),
    ...(removed.length > 0
      ? [
          `Dropped ${listed(byField(removed, 'old', (field) => !fieldsLeft.has(field)))}, as the vendor did.`,
        ]
      : []),
    ...(renames.length > 0 ? [`Took ${listed([...new Set(renames)].slice(0, MAX_FIELDS))}.`] : []),
  ];
  const parts = changedParts(base, target);
  if (parts.length > 0) sentences.push(`Took the vendor's changes to ${listed(parts)}.`);
  return sentences.length > 0 ? sentences : ["Took the vendor's other changes to the conditions."];
}
