/** Other runtimes have only a part of `node:crypto`: a function may be missing, or may throw for our algorithms. */
import type * as NodeCrypto from "node:crypto"
import { nodeCrypto } from "./Platform.js"

/**
 * The operation that `make` builds on `node:crypto`, or nothing if there is no such module or `trial` throws. A trial
 * uses fixed, valid input: workerd allows no randomness while a module loads.
 */
export const native = <A>(make: (node: typeof NodeCrypto) => A, trial: (operation: A) => unknown): A | undefined => {
  if (nodeCrypto === undefined) return undefined
  try {
    const operation = make(nodeCrypto)
    trial(operation)
    return operation
  } catch {
    return undefined
  }
}
