import type { LinkHost } from "@floodmesh/core"
import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import { connect } from "#connect"
import { carry } from "./Connection.js"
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

/** Keeps a link to `url` up until it is refused for good. Every delay is jittered, the longest too. */
export const dial = (host: LinkHost, url: URL, kind: "native" | "legacy"): Effect.Effect<void> =>
  Effect.gen(function* () {
    const address = addressOf(url)
    let delay = FIRST_DELAY
    const opened = (): void => {
      delay = FIRST_DELAY
    }
    const attempt = carry(
      () => connect(url.href, host.maxFrameBytes),
      { kind, address, dialed: true, opened },
      (link) => Effect.sync(() => host.attach(link))
    ).pipe(
      Effect.tapError((end) => Effect.sync(() => host.dialFailed(address, end))),
      Effect.merge
    )
    while (!(yield* attempt).permanent) {
      yield* Effect.raceFirst(Effect.sleep(delay * (yield* Random.nextRange(0.25, 1))), backOnline)
      delay = Math.min(LONGEST_DELAY, 2 * delay)
    }
  })
