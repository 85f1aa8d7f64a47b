/** Whether a pattern with `*` and `?` matches all of a text. It never backtracks far. */
export function matchesPattern(pattern: string, text: string): boolean {
  let [p, t, star, resume] = [0, 0, -1, 0];
  while (t < text.length) {
    if (pattern[p] === '*') [star, resume] = [p++, t];
    else if (pattern[p] === '?' || pattern[p] === text[t]) [p, t] = [p + 1, t + 1];
    else if (star === -1) return false;
    else [p, t] = [star + 1, ++resume];
  }
  while (pattern[p] === '*') p++;
  return p === pattern.length;
}
