import { ExternalTokenizer, type InputStream } from '@lezer/lr';
import { AndOp, NotOp, OrOp, Word } from './kql.grammar.terms';

function codesOf(characters: string): Set<number> {
  return new Set(Array.from(characters, (character) => character.charCodeAt(0)));
}

const SPACE = ' \t\r\n\u00a0';
const ENDS_WORD = codesOf(`${SPACE}():<>"{}`);
const BEFORE_OPERATOR = codesOf(`${SPACE})"}`);
const AFTER_OPERATOR = codesOf(`${SPACE}("`);
const ESCAPABLE = codesOf('\\():<>"*{}trnuaoAON');
const BACKSLASH = 0x5c;
const END = -1;

const OPERATORS = new Map([
  ['and', AndOp],
  ['or', OrOp],
  ['not', NotOp],
]);

/** An unquoted word. It is an operator only where it stands apart: `state:OR` has a value. */
export const words = new ExternalTokenizer((input: InputStream) => {
  const before = input.peek(-1);
  let start = '';
  while (input.next !== END && !ENDS_WORD.has(input.next)) {
    if (input.next === BACKSLASH && !ESCAPABLE.has(input.peek(1))) break;
    if (start.length < 4) start += String.fromCharCode(input.next);
    input.advance(input.next === BACKSLASH ? 2 : 1);
  }
  if (start === '') return;
  const operator = OPERATORS.get(start.toLowerCase());
  const isApart =
    operator === NotOp
      ? AFTER_OPERATOR.has(input.next)
      : BEFORE_OPERATOR.has(before) && (AFTER_OPERATOR.has(input.next) || input.next === END);
  input.acceptToken(operator !== undefined && isApart ? operator : Word);
});
