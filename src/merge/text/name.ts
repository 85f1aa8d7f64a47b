// A rule's name: the marks that a side put around it, and the words between them.
import { quote } from '../../wording.ts';
import { keptAndTook } from '../account.ts';
import { conflict, type Algorithm } from '../algorithm.ts';
import { mergeWords } from './words.ts';

// A mark is set off by a bracket or a separator, or is a word in capitals. So it stays true
// whatever the name says, which a plain word (`Failed`, `on Servers`) need not.
const PREFIX = /(?:[^\p{L}\p{N}\s]\s*|^\p{Lu}[\p{Lu}\p{N}]+\s+)$/u;
const SUFFIX = /^(?:\s*[^\p{L}\p{N}\s]|\s+\p{Lu}[\p{Lu}\p{N}]+$)/u;

const MAX_MARK = 100;

interface Marked {
  readonly prefix: string;
  readonly core: string;
  readonly suffix: string;
}

export const name: Algorithm = {
  combine({ base, current, target }) {
    if (typeof base !== 'string' || typeof current !== 'string' || typeof target !== 'string') {
      return conflict('One of the versions is not a text.');
    }
    const [mine, theirs] = [unmarked(current, base), unmarked(target, base)];
    let core: string | undefined;
    if (mine.core === base || mine.core === theirs.core) core = theirs.core;
    else if (theirs.core === base) core = mine.core;
    else core = mergeWords({ base, current: mine.core, target: theirs.core });
    if (core === undefined) return conflict('The two edits meet in the same words.');

    const kept = [
      ...(mine.prefix ? [`prefix ${quote(mine.prefix.trim())}`] : []),
      ...(mine.core === base ? [] : ['wording']),
      ...(mine.suffix ? [`suffix ${quote(mine.suffix.trim())}`] : []),
    ];
    return {
      kind: 'merged',
      value: marked(marked(core, theirs), mine),
      explanation: keptAndTook(kept, [`renaming to ${quote(target)}`]),
    };
  },
};

/** A mark may hold the same words (`[Shell] Shell`), so a place between spaces comes first. */
function placeOf(words: string, text: string): number {
  const place = ` ${text} `.indexOf(` ${words} `);
  return place >= 0 ? place : text.indexOf(words);
}

/** A mark that the text has already is not repeated. */
function marked(text: string, { prefix, suffix }: Marked): string {
  return (text.startsWith(prefix) ? '' : prefix) + text + (text.endsWith(suffix) ? '' : suffix);
}

/** A mark counts only beside the base's own first or last word: otherwise it replaced something. */
function unmarked(text: string, base: string): Marked {
  const words = base.split(/\s+/);
  const [first = '', last = ''] = [words[0], words.at(-1)];
  const whole = placeOf(base, text);
  const start = whole >= 0 ? whole : placeOf(first, text);
  const lastAt = whole >= 0 ? whole + base.length - last.length : text.lastIndexOf(last);

  const markOf = (candidate: string, shape: RegExp): string =>
    candidate.length <= MAX_MARK && shape.test(candidate) ? candidate : '';
  const prefix = start > 0 ? markOf(text.slice(0, start), PREFIX) : '';
  const suffix = lastAt >= prefix.length ? markOf(text.slice(lastAt + last.length), SUFFIX) : '';
  return { prefix, core: text.slice(prefix.length, text.length - suffix.length), suffix };
}
