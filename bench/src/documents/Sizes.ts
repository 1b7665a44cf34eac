/** How a document is typed: `edits` keystrokes in bursts, and then in each visit `perVisit` more, which are saved one by one. */
export interface Writing {
  readonly edits: number
  readonly perVisit: number
}

/** How much work a run does. */
export interface Sizes {
  readonly small: Writing
  readonly large: Writing
  /** How often the writer comes back to each of the two, and how often it is opened after each visit. */
  readonly visits: number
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
    // The visits together take each document from one of floodmesh's snapshots to about the next.
    small: { edits: 1000, perVisit: 40 },
    large: { edits: 100_000, perVisit: 75 },
    visits: 8,
    openings: 3,
    documents: 1000,
    editsInEach: 5000,
    typists: 10,
    typingMillis: 1000,
    kills: 2
  },
  tiny: {
    small: { edits: 5, perVisit: 1 },
    large: { edits: 600, perVisit: 2 },
    visits: 1,
    openings: 1,
    documents: 3,
    editsInEach: 50,
    typists: 2,
    typingMillis: 100,
    kills: 1
  }
}
