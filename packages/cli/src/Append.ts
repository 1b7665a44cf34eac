/** `pub --journal`: appends the lines of stdin, with a bounded number of them waiting for the database at a time. */
import type { BroadcastService, JournalError } from "@floodmesh/core"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import { Failure } from "./Failure.js"
import { openJournal } from "./Journal.js"
import { forEachLine } from "./Lines.js"
import { tell } from "./Output.js"
import type { Target } from "./Target.js"
import { unlinkedFor } from "./Timeout.js"

/** The most bytes of lines that wait at once. The client refuses more than 64 MiB, or 10,000 writes. */
const WINDOW_BYTES = 4 * 2 ** 20
/** A shorter line counts as this long, so that at most 512 lines wait. That is two full requests to the relay. */
const LEAST_BYTES = WINDOW_BYTES / 512
/** How many times in each `--timeout` we check for progress. A stall is reported at most one check late. */
const STALL_CHECKS = 10

interface AppendOptions {
  readonly target: Target
  readonly journal: string
  readonly timeout: number
  readonly encoding: string | undefined
}

/** Succeeds once every line is stored. After a refusal it reads no more, and says what became of the lines that it had sent. */
export const appendLines = Effect.fnUntraced(function* (node: BroadcastService, options: AppendOptions) {
  const { target, timeout, encoding } = options
  const journal = yield* openJournal(node, options.journal)
  const window = yield* Effect.makeSemaphore(WINDOW_BYTES)
  const refused = yield* Deferred.make<void>()
  const waiting = yield* FiberSet.make<unknown, never>()
  // It starts each fiber at once, so the appends are made in the order of the lines.
  const run = yield* FiberSet.runtime(waiting)<never>()
  let sent = 0
  let stored = 0
  let refusal: { readonly line: number; readonly error: JournalError } | undefined

  const start = (data: Uint8Array, size: number): void => {
    const line = ++sent
    const answered = Effect.matchEffect(journal.append(data), {
      onSuccess: () => Effect.sync(() => stored++),
      onFailure: (error) => {
        if (refusal === undefined || line < refusal.line) refusal = { line, error }
        return Deferred.succeed(refused, undefined)
      }
    })
    run(Effect.zipRight(answered, window.release(size)))
  }
  const append = (data: Uint8Array): Effect.Effect<void> => {
    const size = Math.max(data.length, LEAST_BYTES)
    return Effect.map(window.take(size), () => (refusal === undefined ? start(data, size) : undefined))
  }

  const send = Effect.gen(function* () {
    yield* node.awaitPeers(1)
    const outcome = yield* Effect.either(Effect.raceFirst(forEachLine(encoding, append), Deferred.await(refused)))
    yield* FiberSet.awaitEmpty(waiting)
    if (refusal === undefined) return yield* outcome
    const { line, error } = refusal
    const later = stored - (line - 1)
    const before = line === 1 ? "" : " The lines before it are stored."
    const after =
      later === 0
        ? ""
        : ` Lines up to ${sent} had been sent already, and ${later} after it ${later === 1 ? "is" : "are"} stored.`
    return yield* new Failure({ message: `Line ${line} was not stored. ${error.message}${before}${after}` })
  })

  /** An outage of the database is waited out, but not in silence. */
  const tellOfStalls = Effect.gen(function* () {
    for (let toldAt = -1, stalledChecks = 0; ; ) {
      const [before, wasWaiting] = [stored, sent > stored]
      yield* Effect.sleep((timeout * 1000) / STALL_CHECKS)
      const isStalled = wasWaiting && stored === before && (yield* node.peers).length > 0
      stalledChecks = isStalled ? stalledChecks + 1 : 0
      if (stalledChecks < STALL_CHECKS || toldAt === stored) continue
      toldAt = stored
      yield* tell(`no line was stored for ${timeout} s; waiting for the relay's database`)
    }
  })
  yield* Effect.forkScoped(tellOfStalls)

  const unlinked = Effect.mapError(unlinkedFor(node, target, timeout), (failure) =>
    sent === 0
      ? failure
      : new Failure({ message: `${failure.message} Of ${sent} lines sent, ${stored} are known to be stored.` })
  )
  yield* Effect.raceFirst(unlinked, send)
})
