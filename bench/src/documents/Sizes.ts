/** How a document is written: so many keystrokes, with a wait until all is saved after each burst of them. */
export interface Writing {
  readonly edits: number
  readonly burst: number
}

/** How much work a run does. */
export interface Sizes {
  readonly small: Writing
  readonly large: Writing
  /** How often each of the two is opened. The first third of the openings is not timed. */
  readonly openings: number
  /** How many documents are open when the server's memory is measured, and the keystrokes in each. */
  readonly documents: number
  readonly editsInEach: number
  /** How many people type, each in a document of their own, and for how long before the server is killed. */
  readonly typists: number
  readonly typingMillis: number
  readonly kills: number
}

/** `tiny` only shows that the benchmark works. */
export const SIZES: Readonly<Record<string, Sizes>> = {
  full: {
    small: { edits: 1000, burst: 1 },
    large: { edits: 100_000, burst: 100 },
    openings: 24,
    documents: 1000,
    editsInEach: 5000,
    typists: 10,
    typingMillis: 1000,
    kills: 2
  },
  tiny: {
    small: { edits: 5, burst: 1 },
    large: { edits: 200, burst: 100 },
    openings: 2,
    documents: 3,
    editsInEach: 50,
    typists: 2,
    typingMillis: 100,
    kills: 1
  }
}
