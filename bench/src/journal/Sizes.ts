/** How much work a run does. */
export interface Sizes {
  readonly writers: number
  /** How long the writers append before anything is timed, and then for how long they are timed. */
  readonly warmMillis: number
  readonly timedMillis: number
  /** The entries in the short journal and in the long one. */
  readonly short: number
  readonly long: number
  /** How many of those, at the end, a real client appends. */
  readonly signed: number
  /** How often each journal is opened. */
  readonly openings: number
  /** How many entries are then appended to each, and read from each, before the relay's memory is measured. */
  readonly appends: number
  readonly reads: number
}

/** `tiny` only shows that the benchmark works. */
export const SIZES: Readonly<Record<string, Sizes>> = {
  full: {
    writers: 50,
    warmMillis: 1000,
    timedMillis: 1500,
    short: 1000,
    long: 1_000_000,
    signed: 500,
    openings: 31,
    appends: 2000,
    reads: 200_000
  },
  tiny: {
    writers: 3,
    warmMillis: 20,
    timedMillis: 100,
    short: 100,
    long: 1000,
    signed: 60,
    openings: 2,
    appends: 20,
    reads: 300
  }
}
