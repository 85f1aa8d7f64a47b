// Matchers for Playwright's locators. Each waits for the page to get there, so none has a `.not`.
import { setTimeout } from 'node:timers/promises';
import { expect } from 'vitest';

/** It only ends a test that has failed. */
export const PATIENCE_MS = 30_000;

function matcher(look, holds) {
  return async function (locator, expected) {
    if (this.isNot) throw new Error('Use the matcher for the opposite.');
    let actual;
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await setTimeout(50)) {
      // A page that is on its way to the next one cannot be asked.
      actual = await look(locator).catch((error) => error);
      if (!(actual instanceof Error) && holds.call(this, actual, expected))
        return { pass: true, message: () => '' };
    }
    return {
      pass: false,
      actual,
      expected,
      message: () => `${locator} has ${actual.message ?? JSON.stringify(actual)}`,
    };
  };
}

const textsOf = async (locator) =>
  (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
const has = (text, part) => (part instanceof RegExp ? part.test(text) : text.includes(part));
const isSole = (found) => found.length === 1 && found[0] === true;

function equals(actual, expected) {
  return this.equals(actual, expected);
}

expect.extend({
  /** Its one element has this text, or all of these. With none, it only has to be there. */
  toShow: matcher(
    textsOf,
    (texts, parts = []) =>
      texts.length === 1 && [parts].flat().every((part) => has(texts[0], part)),
  ),
  toLack: matcher(
    textsOf,
    (texts, parts) => texts.length === 1 && ![parts].flat().some((part) => has(texts[0], part)),
  ),
  /** The whole texts of all its elements. */
  toList: matcher(textsOf, equals),
  toBeGone: matcher(
    (locator) => locator.count(),
    (count) => count === 0,
  ),
  toHold: matcher(
    (locator) =>
      locator.evaluateAll((inputs) => inputs.map((input) => input.value ?? input.innerText)),
    (values, expected) => values.length === 1 && values[0] === expected,
  ),
  toBeEnabled: matcher(
    (locator) => locator.evaluateAll((all) => all.map((one) => !one.matches(':disabled'))),
    isSole,
  ),
  toBeDisabled: matcher(
    (locator) =>
      locator.evaluateAll((all) =>
        all.map((one) => one.matches(':disabled') || one.ariaDisabled === 'true'),
      ),
    isSole,
  ),
  toHoldFocus: matcher(
    (locator) =>
      locator.evaluateAll((all) => all.map((one) => one.contains(document.activeElement))),
    isSole,
  ),
});
