// Judges a merged query by its meaning. It shares no code with src/.
import { Doubt } from './doubt.js';
import { exclusionFault } from './exclusion.js';
import { sameMeaning } from './meaning.js';
import { readQuery } from './read-query.js';
import { additionFault, numberFault, removalFault } from './values.js';

function formatFault({ base, current, target, merged }, token) {
  if (!sameMeaning(base, current)) throw new Doubt('the edit changes more than the layout');
  if (!sameMeaning(merged, target)) return 'it does not mean the target';
  const isKept = token === null || merged.comments.some((comment) => comment.includes(token));
  return isKept ? undefined : 'the comment is lost';
}

/** Each says what is wrong with the merge, or nothing. */
const FAULTS = {
  exclusion: exclusionFault,
  list_add: additionFault,
  list_remove: removalFault,
  number: numberFault,
  format: formatFault,
};

function readAll(language, texts) {
  const entries = Object.entries(texts).map(([name, text]) => {
    try {
      return [name, readQuery(language, text)];
    } catch (error) {
      throw error instanceof Doubt ? new Doubt(`${name} has ${error.message}`) : error;
    }
  });
  return Object.fromEntries(entries);
}

function decide(findFault) {
  try {
    const reason = findFault();
    return reason === undefined ? { verdict: 'right' } : { verdict: 'wrong', reason };
  } catch (error) {
    if (!(error instanceof Doubt)) throw error;
    return { verdict: 'undecided', reason: error.message };
  }
}

/** The verdict (right, wrong or undecided) on the merge of one scripted edit, and its reason. */
export function judge({ language, edit, token, base, current, target }, merged) {
  return decide(() =>
    FAULTS[edit](readAll(language, { base, current, target, merged }), token && String(token)),
  );
}

/** Right if the merge means the same as a known result. */
export function compare(language, result, merged) {
  return decide(() => {
    const queries = readAll(language, { result, merged });
    return sameMeaning(queries.result, queries.merged) ? undefined : 'it means something else';
  });
}
