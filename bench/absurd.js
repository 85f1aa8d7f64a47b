// Absurd nesting or size is a quick conflict.
import { mergeQuery } from '../dist/index.js';
import { countFor, longList, manyClauses, SYNTAX } from './texts.js';
import { median, ms, time } from './timing.js';

const DEPTH = 50_000;
const SIZE = 10_000_000;
const MAX_MILLISECONDS = 1000;
const ROUNDS = 3;

function nested(language, open, close) {
  const { query, among } = SYNTAX[language];
  const text = (...values) =>
    query(open.repeat(DEPTH) + among('user.name', values) + close.repeat(DEPTH));
  return {
    language,
    base: text('a', 'b'),
    current: text('a', 'b', 'by-user'),
    target: text('by-vendor', 'a', 'b'),
  };
}

function huge(language, make) {
  return make(
    language,
    countFor((count) => make(language, count), SIZE),
  );
}

const SHAPES = {
  [`${DEPTH} brackets deep`]: (language) => nested(language, '(', ')'),
  [`${DEPTH} negations deep`]: (language) => nested(language, `${SYNTAX[language].not} (`, ')'),
  [`${DEPTH} brackets left open`]: (language) => nested(language, '(', ''),
  [`${SIZE / 1e6} MB of values`]: (language) => huge(language, longList),
  [`${SIZE / 1e6} MB of clauses`]: (language) => huge(language, manyClauses),
};

export function* benchAbsurd() {
  for (const [shape, make] of Object.entries(SHAPES)) {
    const runs = Object.keys(SYNTAX).map((language) => {
      const versions = make(language);
      // This run also warms up.
      const { clean } = mergeQuery(versions);
      const times = Array.from({ length: ROUNDS }, () => time(() => mergeQuery(versions)));
      return { language, clean, milliseconds: median(times) };
    });
    const figures = runs.map(
      ({ language, clean, milliseconds }) =>
        `${language} ${ms(milliseconds)}${clean ? ' but merged' : ''}`,
    );
    yield [
      `absurd, ${shape}: ${figures.join(', ')}`,
      `a conflict within ${MAX_MILLISECONDS} ms`,
      runs.every(({ clean, milliseconds }) => !clean && milliseconds <= MAX_MILLISECONDS),
    ];
  }
}
