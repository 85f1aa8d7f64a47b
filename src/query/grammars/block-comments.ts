// The block comments of EQL and ES|QL nest, which a grammar's own tokens cannot.
import { ExternalTokenizer, type InputStream } from '@lezer/lr';
import * as eql from './eql.grammar.terms';
import * as esql from './esql.grammar.terms';

const SLASH = 0x2f;
const STAR = 0x2a;
const END = -1;

function skips(input: InputStream, first: number, second: number): boolean {
  if (input.next !== first || input.peek(1) !== second) return false;
  input.advance(2);
  return true;
}

/**
 * A comment with more openings than closings runs to the query's last closing, as in Elasticsearch.
 * One with no closing takes the rest of the text, and syntax.ts refuses it.
 */
function tokenizer({ BlockComment }: typeof eql): ExternalTokenizer {
  return new ExternalTokenizer((input) => {
    if (!skips(input, SLASH, STAR)) return;
    let end: number | undefined;
    for (let depth = 1; depth > 0 && input.next !== END;) {
      if (skips(input, STAR, SLASH)) [depth, end] = [depth - 1, input.pos];
      else if (!skips(input, SLASH, STAR)) input.advance();
      else {
        depth++;
        // The star of an opening may be that of the last closing too.
        if (input.next === SLASH) end = input.pos + 1;
      }
    }
    input.acceptTokenTo(BlockComment, end ?? input.pos);
  });
}

export const eqlComments = tokenizer(eql);
export const esqlComments = tokenizer(esql);
