import * as Y from "yjs"

const PROSE = "the quick brown fox jumps over the lazy dog. "

/** A document to type in. Its size would vary with the length of a random client id, so that is fixed, at the usual length. */
export const blankDocument = (): Y.Doc => Object.assign(new Y.Doc(), { clientID: 2 ** 31 })

/**
 * Gives a function that makes one keystroke in the text, as a transaction of its own. One in 10 is a backspace, and
 * before one in 40 the cursor jumps. Every typist makes the same keystrokes.
 */
export const typist = (text: Y.Text): (() => void) => {
  let seed = 1
  const below = (bound: number): number => {
    seed = (seed * 48_271) % 2_147_483_647
    return seed % bound
  }
  let cursor = 0
  return () => {
    if (below(40) === 0) cursor = below(text.length + 1)
    if (below(10) === 0 && cursor > 0) text.delete(--cursor, 1)
    else text.insert(cursor++, PROSE.charAt(cursor % PROSE.length))
  }
}
