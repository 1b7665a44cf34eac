/** Turns core's tagged errors into plain ones, whose `code` is the tag. */
import { isPending } from "@floodmesh/core/internal"
import type { RoomError } from "./Values.js"

const withCode = (error: unknown): unknown => {
  if (!(error instanceof Error && "_tag" in error)) return error
  const { _tag, ...fields } = error
  // Only core's errors have a tag, and `RoomError` lists them. A `JournalError` has a code of its own.
  const code: RoomError["code"] = _tag === "JournalError" ? Object(error).code : _tag
  return Object.assign(new Error(error.message), fields, { name: _tag, code })
}

const rethrow = (error: unknown): never => {
  throw withCode(error)
}

/** The same function, but what it throws or rejects with has a `code`. */
export const coded =
  <Args extends Array<unknown>, A>(call: (...args: Args) => A): ((...args: Args) => A) =>
  (...args) => {
    try {
      const result = call(...args)
      // A promise stays one of the same value.
      return isPending(result) ? (result.catch(rethrow) as A) : result
    } catch (error) {
      return rethrow(error)
    }
  }
