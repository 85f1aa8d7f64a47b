export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];
}

/** Milliseconds for one run: the mean of so many in a row. */
export function time(run, times = 1) {
  const start = performance.now();
  for (let i = 0; i < times; i++) run();
  return (performance.now() - start) / times;
}

export function ms(milliseconds) {
  return `${milliseconds.toFixed(milliseconds < 1 ? 3 : 1)} ms`;
}

/** A figure that must stay within so many times its baseline. */
export function ratioRow(figure, ratio, most) {
  return [`${figure}, ${ratio.toFixed(2)} times`, `at most ${most}`, ratio <= most];
}
