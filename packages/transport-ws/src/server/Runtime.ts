/** Refuses to listen on a runtime where the listener would start, and then fail at its first client. */
import * as Effect from "effect/Effect"
import { ListenError } from "./Port.js"

/** Bun replaces the `ws` package with its own. Before this version, a socket that it accepts has no `pause`. */
const OLDEST_BUN = "1.4.4"

export const checkRuntime: Effect.Effect<void, ListenError> = Effect.suspend(() => {
  const { bun } = process.versions
  if (bun === undefined || bun.localeCompare(OLDEST_BUN, "en", { numeric: true }) >= 0) return Effect.void
  const message = `Cannot listen on Bun ${bun}, whose WebSockets cannot pause; use Node, or Bun ${OLDEST_BUN} or later.`
  return Effect.fail(new ListenError({ reason: "ENOTSUP", message, cause: undefined }))
})
