import type { Link, LinkEnd, LinkHost } from "@floodmesh/core"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as FiberId from "effect/FiberId"
import * as Random from "effect/Random"
import { connect, explain } from "#connect"
import type { Connection, SocketEnd } from "./Connection.js"
import { REFUSAL } from "./Refusal.js"
import { addressOf } from "./Url.js"

const FIRST_DELAY = 250
const LONGEST_DELAY = 5000
const OPEN_PATIENCE = 10_000

/** Completes when a browser says that the network is back. */
const backOnline: Effect.Effect<void> = Effect.async((resume) => {
  const done = (): void => {
    globalThis.removeEventListener?.("online", done)
    resume(Effect.void)
  }
  globalThis.addEventListener?.("online", done)
  return Effect.sync(done)
})

/** Makes one link, runs it until the node closes it, and gives the reason. Fails if there never was a link. */
export type Carrier = (
  host: LinkHost,
  url: URL,
  details: Omit<Link, "send" | "close">
) => Effect.Effect<SocketEnd, SocketEnd>

/** Carries a link on a socket of its own. */
export const carry: Carrier = (host, url, details) =>
  Effect.suspend(() => {
    let isLink = false
    const ended = Deferred.unsafeMake<SocketEnd, SocketEnd>(FiberId.none)
    const open = (): Connection => {
      host.debug?.(`dialling ${details.address}`)
      const connection = connect(url.href, host.maxFrameBytes, () => {
        host.debug?.("socket open")
        isLink = true
        connection.listen(host.attach(connection.link(details)))
      })
      connection.onEnd = (end) => Deferred.unsafeDone(ended, isLink ? Effect.succeed(end) : Effect.fail(end))
      return connection
    }
    const tooLate = Effect.flatMap(Effect.sleep(OPEN_PATIENCE), () =>
      isLink ? Effect.never : Effect.fail<LinkEnd>({ reason: "the socket did not open within 10 seconds" })
    )
    return Effect.acquireUseRelease(
      Effect.try({
        try: open,
        catch: (): LinkEnd => ({ reason: "this page may not open that URL", permanent: true })
      }),
      () => Effect.raceFirst(Deferred.await(ended), tooLate),
      (connection) => connection.stop()
    )
  })

/** Keeps a link to `url` up until it is refused for good, and gives that refusal. Every delay is jittered, the longest too. */
export const dial = (
  host: LinkHost,
  url: URL,
  kind: "native" | "legacy",
  carrier: Carrier = carry
): Effect.Effect<LinkEnd> =>
  Effect.gen(function* () {
    const address = addressOf(url)
    let delay = FIRST_DELAY
    let warned = false
    let explained = false
    const opened = (): void => {
      delay = FIRST_DELAY
      warned = false
      explained = false
    }
    /** Every failure is an event. The first HTTP refusal of an outage is logged too, since someone has to mend it. */
    const report = ({ retryAfter: _, ...end }: SocketEnd): Effect.Effect<void> => {
      host.dialFailed(address, end)
      const { debug } = host
      if (debug && !explained) {
        explained = true
        void explain(url).then((cause) => cause && debug(cause))
      }
      if (warned || !end.reason.startsWith(REFUSAL)) return Effect.void
      warned = true
      return Effect.logWarning(`No link to ${address}: ${end.reason}. Redialling.`)
    }
    const attempt = carrier(host, url, { kind, address, dialed: true, opened }).pipe(
      Effect.tapError(report),
      Effect.merge
    )
    for (;;) {
      const end = yield* attempt
      if (end.permanent) return end
      // The usual delay comes on top of the server's, so that clients who were all told one time do not return at once.
      const wait = (end.retryAfter ?? 0) + delay * (yield* Random.nextRange(0.25, 1))
      host.debug?.(`trying again in ${Math.round(wait)} ms`)
      const pause = Effect.as(Effect.sleep(wait), 2 * delay)
      // A network that has just come back may need a moment more, so the next tries come quickly too.
      const changed = Effect.as(Effect.raceFirst(backOnline, host.resumed ?? Effect.never), FIRST_DELAY)
      delay = Math.min(LONGEST_DELAY, yield* Effect.raceFirst(pause, changed))
    }
  })
