/** A real relay in memory, for the tests of an app. Only its links and its database are simulated. */
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import type { InvalidOption } from "../base/Errors.js"
import { type LinkEnd, type LinkHost, Transport } from "../link/Transport.js"
import type { JournalOperator } from "../relay/JournalOperator.js"
import type { Operator } from "../relay/Operator.js"
import { Relay, type RelayOptions } from "../relay/Relay.js"
import { MemoryDatabase } from "./MemoryDatabase.js"
import { type Medium, MemoryEnd, REDIAL_DELAY } from "./MemoryLink.js"

/**
 * An in-memory relay for tests, with no socket. It has the same administrative methods as a real relay, and they work
 * even while it is offline.
 */
export interface TestRelay extends Operator, JournalOperator, Pick<Relay, "id" | "rooms"> {
  /**
   * A transport that dials this relay, and redials as a real transport does. Any number of nodes may use it, each with
   * its own `room`.
   */
  readonly transport: Layer.Layer<Transport>
  /**
   * Simulates an outage. `false` cuts every link and fails every dial, and `true` makes the nodes redial at once. The
   * relay keeps its state throughout.
   */
  readonly setOnline: (isOnline: boolean) => Effect.Effect<void>
}

const ADDRESS = "memory:relay"
const OFFLINE: LinkEnd = { reason: "the test relay is offline" }
const CLOSED: LinkEnd = { reason: "the test relay has closed", permanent: true }

/** Starts a relay that lasts as long as the scope. Unless the options have a `database`, it gets a `MemoryDatabase`. */
const make = (options: RelayOptions = {}): Effect.Effect<TestRelay, InvalidOption, Scope.Scope> =>
  Effect.gen(function* () {
    const run = yield* FiberSet.makeRuntime<never, void, never>()
    const database = options.database ?? (yield* MemoryDatabase.make)
    const relay = yield* Relay.make({ ...options, database })
    /** The client's end of each open link to the relay. */
    const links = new Set<MemoryEnd>()
    let outage: LinkEnd | undefined
    /** Completes when the relay next goes offline, comes back or closes, and is then replaced by a new `Deferred`. */
    let changed = yield* Deferred.make<void>()

    const setOutage = Effect.fnUntraced(function* (next: LinkEnd | undefined) {
      if (outage === CLOSED || outage === next) return
      outage = next
      if (next !== undefined) for (const link of [...links]) link.sever(next.reason)
      const last = changed
      changed = yield* Deferred.make<void>()
      yield* Deferred.succeed(last, undefined)
    })
    yield* Effect.addFinalizer(() => setOutage(CLOSED))

    /**
     * Opens one link from a node to the relay, waits until the node closes it, and returns the reason for the close.
     */
    const carry = Effect.fnUntraced(function* (host: LinkHost) {
      const ended = yield* Deferred.make<LinkEnd>()
      // The relay may send before the node has attached its end of the link, so this latch holds back all frames until
      // both ends are listening.
      const attached = yield* Effect.makeLatch()
      const medium: Medium = {
        now: () => 0,
        delay: () => 0,
        rate: () => Number.POSITIVE_INFINITY,
        silent: () => false,
        breaks: Effect.succeed(false),
        fork: (effect) => void run(Effect.interruptible(attached.whenOpen(effect))),
        released: (end, why) => void (end.dialed && Deferred.unsafeDone(ended, Effect.succeed(why)))
      }
      const [near, far] = MemoryEnd.pair(host, host, medium)
      const open = Effect.gen(function* () {
        far.listen(yield* relay.attach(host.room, far.link("memory:client")))
        near.attach(ADDRESS)
        links.add(near)
        if (outage !== undefined) near.sever(outage.reason)
        yield* attached.open
      })
      yield* Effect.acquireRelease(open, () => Effect.sync(() => [links.delete(near), near.stop()]))
      return yield* Deferred.await(ended)
    }, Effect.scoped)

    const dial = Effect.fnUntraced(function* (host: LinkHost) {
      for (;;) {
        const [refusal, change] = [outage, Deferred.await(changed)]
        if (refusal !== undefined) host.dialFailed(ADDRESS, refusal)
        const end = refusal ?? (yield* carry(host))
        if (end.permanent) return host.gaveUp?.(end)
        // During an outage, redial as soon as the relay comes back or closes. Do not wait on a timer, which would never
        // fire while a test's clock stands still.
        yield* refusal ? change : Effect.raceFirst(change, Effect.sleep(REDIAL_DELAY))
      }
    })

    const { attach: _, maxFrameBytes: _bytes, metrics: _metrics, drain: _drain, isDraining: _is, ...calls } = relay
    return {
      ...calls,
      transport: Layer.succeed(Transport, {
        open: (host) =>
          Effect.suspend(() => {
            host.willDial?.(ADDRESS)
            return Effect.asVoid(Effect.forkScoped(Effect.interruptible(dial(host))))
          })
      }),
      setOnline: (isOnline) => setOutage(isOnline ? undefined : OFFLINE)
    }
  })

/** Makes a relay in memory for a test. */
export const TestRelay: { readonly make: typeof make } = { make }
