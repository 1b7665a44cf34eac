import type { LinkEnd, LinkHost } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import { connect } from "#connect"
import { carry } from "./Connection.js"
import { REFUSAL } from "./Refusal.js"
import { addressOf } from "./Url.js"

const FIRST_DELAY = 250
const LONGEST_DELAY = 5000

/** Completes when a browser says that the network is back. */
const backOnline: Effect.Effect<void> = Effect.async((resume) => {
  const done = (): void => {
    globalThis.removeEventListener?.("online", done)
    resume(Effect.void)
  }
  globalThis.addEventListener?.("online", done)
  return Effect.sync(done)
})

/** Keeps a link to `url` up until it is refused for good, and gives that refusal. Every delay is jittered, the longest too. */
export const dial = (host: LinkHost, url: URL, kind: "native" | "legacy"): Effect.Effect<LinkEnd> =>
  Effect.gen(function* () {
    const address = addressOf(url)
    let delay = FIRST_DELAY
    let warned = false
    const opened = (): void => {
      delay = FIRST_DELAY
      warned = false
    }
    /** Every failure is an event. The first HTTP refusal of an outage is logged too, since someone has to mend it. */
    const report = (end: LinkEnd): Effect.Effect<void> => {
      host.dialFailed(address, end)
      if (warned || !end.reason.startsWith(REFUSAL)) return Effect.void
      warned = true
      return Effect.logWarning(`No link to ${address}: ${end.reason}. Redialling.`)
    }
    const attempt = carry(
      () => connect(url.href, host.maxFrameBytes),
      { kind, address, dialed: true, opened },
      (link) => Effect.sync(() => host.attach(link))
    ).pipe(Effect.tapError(report), Effect.merge)
    for (;;) {
      const end = yield* attempt
      if (end.permanent) return end
      const pause = Effect.as(Effect.sleep(delay * (yield* Random.nextRange(0.25, 1))), 2 * delay)
      // A network that has just come back may need a moment more, so the next tries come quickly too.
      const changed = Effect.as(Effect.raceFirst(backOnline, host.resumed ?? Effect.never), FIRST_DELAY)
      delay = Math.min(LONGEST_DELAY, yield* Effect.raceFirst(pause, changed))
    }
  })
