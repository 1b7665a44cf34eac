/** Tells a peer's faults from the app's own. */

/** A peer sent something unusable. The message is for `Port.report`. */
export class Malformed extends Error {}

/** An error of the provider's own. Its `code` is one of those that a room's errors have. */
export const failure = (code: string, message: string): Error => Object.assign(new Error(message), { code })

/** Runs `read` on a peer's data. Whatever it throws becomes `Malformed`. */
export const reading = <A>(what: string, read: () => A): A => {
  try {
    return read()
  } catch (error) {
    throw new Malformed(`a malformed Yjs ${what}: ${error instanceof Error ? error.message : error}`)
  }
}

/** Runs code that calls the app's listeners. What they throw is logged, so that the provider's work goes on. */
export const guarded = (call: () => void): void => {
  try {
    call()
  } catch (error) {
    console.error("A listener of a Yjs document or its provider threw.", error)
  }
}
