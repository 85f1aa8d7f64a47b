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
