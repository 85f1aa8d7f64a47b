// Text to tokens, nested by their brackets. A token is { kind, text }; a group also has items.
import { Doubt } from './doubt.js';

const COMMENT = /\/\/[^\n]*|\/\*[^]*?\*\//y;
const QUOTED = /"(?:[^"\\]|\\[^])*"/y;
const PROGRAM = {
  comment: COMMENT,
  string: /"""[^]*?"{3,5}|"(?:[^"\\\n]|\\.)*"/y,
  word: /(?:[\w@?.]|`[^`]*`)+~?/y,
  mark: /[=!<>]=|::|[-+*/%<>=!:,|()[\]{};]/y,
};
const PATTERNS = {
  kuery: { string: QUOTED, word: /(?:[^\s\\():<>"{}]|\\[^])+/y, mark: /[<>]=?|[():{}]/y },
  lucene: {
    string: QUOTED,
    word: /\/(?:[^/\\]|\\[^])*\/|[[{][^\]}]*[\]}]|(?:[^\s\\():"]|\\[^])+/y,
    mark: /[():]/y,
  },
  eql: PROGRAM,
  esql: PROGRAM,
};
const CLOSERS = { '(': ')', '[': ']', '{': '}' };

function* scan(language, text) {
  const patterns = Object.entries({ space: /\s+/y, ...PATTERNS[language] });
  for (let at = 0; at < text.length;) {
    const found = patterns.find(([, pattern]) => {
      pattern.lastIndex = at;
      return pattern.test(text);
    });
    if (!found) throw new Doubt(`cannot read ${JSON.stringify(text.slice(at, at + 20))}`);
    const [kind, { lastIndex }] = found;
    if (kind !== 'space') yield { kind, text: text.slice(at, lastIndex) };
    at = lastIndex;
  }
}

export function tokenize(language, text) {
  const comments = [];
  const open = [{ items: [] }];
  for (const token of scan(language, text)) {
    if (token.kind === 'comment') {
      comments.push(token.text);
    } else if (token.kind === 'mark' && token.text in CLOSERS) {
      const group = { kind: 'group', text: token.text, items: [] };
      open.at(-1).items.push(group);
      open.push(group);
    } else if (token.kind === 'mark' && ')]}'.includes(token.text)) {
      if (CLOSERS[open.pop().text] !== token.text) throw new Doubt(`a stray ${token.text}`);
    } else {
      open.at(-1).items.push(token);
    }
  }
  if (open.length > 1) throw new Doubt('an open bracket');
  return { items: open[0].items, comments };
}

/** Whether the token is one of these keywords, marks or opening brackets, in any case. */
export function is(token, ...texts) {
  return token !== undefined && texts.includes(token.text.toLowerCase());
}

export function split(items, separator) {
  const parts = [[]];
  for (const item of items) {
    if (is(item, separator)) parts.push([]);
    else parts.at(-1).push(item);
  }
  return parts;
}
