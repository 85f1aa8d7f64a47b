// What a figure must reach, where that is not one exact number.

export function atMost(limit) {
  return { text: `at most ${limit}`, isMet: (found) => found <= limit };
}

export function shareOf(total, percent) {
  const least = Math.ceil((total * percent) / 100);
  return { text: `${percent}%, or ${least}`, isMet: (found) => total > 0 && found >= least };
}

export function percentage(count, total) {
  return `${((100 * count) / total).toFixed(1)}%`;
}

export function atLeast(least) {
  return { text: `at least ${least}`, isMet: (found) => found >= least };
}

/** A row for things of which there must be none. */
export function none(what, culprits) {
  return [what, culprits.length, 0, culprits];
}
