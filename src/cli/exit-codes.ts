export const EXIT = {
  /** Nothing is left to decide. */
  done: 0,
  /** Some rules wait for a decision or could not be read. The rest is written. */
  undecided: 1,
  /** Nothing could be done, and nothing is written. */
  nothingDone: 2,
} as const;
