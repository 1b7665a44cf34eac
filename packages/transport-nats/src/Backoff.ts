/** The longest pause, and so about the longest that a repair of NATS goes unnoticed. */
const LONGEST = 5000

/** The pause before the next try at something that has failed for `failingFor` ms. Jitter keeps tries apart. */
export const backoff = (failingFor: number): number =>
  Math.min(LONGEST, 500 + failingFor / 2) * (0.5 + Math.random() / 2)
