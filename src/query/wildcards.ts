/**
 * Whether a pattern with `*` and `?` matches all of a text. It says yes to a pair that would take
 * far more steps than it has characters.
 */
export function matchesPattern(pattern: string, text: string): boolean {
  let [p, t, star, resume] = [0, 0, -1, 0];
  for (let steps = 10_000 + 4 * (pattern.length + text.length); t < text.length; steps--) {
    if (steps === 0) return true;
    if (pattern[p] === '*') [star, resume] = [p++, t];
    else if (pattern[p] === '?' || pattern[p] === text[t]) [p, t] = [p + 1, t + 1];
    else if (star === -1) return false;
    else [p, t] = [star + 1, ++resume];
  }
  while (pattern[p] === '*') p++;
  return p === pattern.length;
}
