import { invalid } from "../base/Errors.js"
import { copy, isBytes } from "../wire/Bytes.js"

/** Checks that `data` is bytes and copies it, because the caller may change it while the call waits for the node. */
export const checkedBytes = (data: Uint8Array): Uint8Array => {
  if (!isBytes(data)) throw invalid("data", "a Uint8Array; use TextEncoder for text")
  return copy(data)
}
