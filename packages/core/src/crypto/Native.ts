/**
 * Runtimes other than Node implement only part of `node:crypto`: a function may be missing, or may throw for our
 * algorithms. So we try each operation once before relying on it.
 */
import type * as NodeCrypto from "node:crypto"
import { nodeCrypto } from "./Platform.js"

/**
 * Builds an operation on `node:crypto` with `make`, and tests it with `trial`. Returns `undefined` if the module is
 * missing or either function throws. `trial` must use fixed, valid input, because workerd (Cloudflare Workers) allows
 * no randomness while a module loads.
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
