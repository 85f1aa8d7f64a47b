// Says what a structural merge kept of the user's and took of the vendor's.
import { unique } from '../rule/json.ts';
import { listed, quoteSome } from '../wording.ts';

/** The labels of the items that one side touched. */
export interface Edits {
  readonly added: readonly unknown[];
  readonly removed: readonly unknown[];
  readonly edited?: readonly unknown[];
}

/** Each phrase follows "your" or "the vendor's". */
export function keptAndTook(kept: readonly string[], took: readonly string[]): string {
  const sentences = [
    ...(kept.length > 0 ? [`Kept your ${listed(kept)}.`] : []),
    ...(took.length > 0 ? [`Took the vendor's ${listed(took)}.`] : []),
  ];
  return sentences.join(' ');
}

/** `noun` stands before the labels, for items that the field's name does not explain. */
export function phrasesOf({ added, removed, edited = [] }: Edits, noun = ''): string[] {
  return Object.entries({ addition: added, removal: removed, edit: edited })
    .map(([what, labels]) => [what, unique(labels)] as const)
    .filter(([, labels]) => labels.length > 0)
    .map(([what, labels]) => {
      const named = noun && `the ${noun}${labels.length > 1 ? 's' : ''} `;
      return `${what} of ${named}${quoteSome(labels)}`;
    });
}
