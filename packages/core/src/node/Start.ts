/** Starts a node in an Effect scope, and defines the order in which the node's parts start and stop. */
import * as Cause from "effect/Cause"
import type * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as FiberSet from "effect/FiberSet"
import * as Layer from "effect/Layer"
import * as Ref from "effect/Ref"
import * as Scope from "effect/Scope"
import { verify } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import { introduce } from "../link/Handshake.js"
import type { TransportService } from "../link/Transport.js"
import { Seen } from "../router/seen/Seen.js"
import { Alarm } from "./Alarm.js"
import { AssembledNode, type NodeConfig } from "./Assembly.js"
import { LastFlush } from "./LastFlush.js"
import { clocksOf, type Machine } from "./Machine.js"
import type { Node } from "./Node.js"
import { SeenCache } from "./SeenCache.js"
import { observe } from "./Surroundings.js"
import { Turns } from "./Turns.js"

export { shortenLastFlush } from "./LastFlush.js"

type Run = (effect: Effect.Effect<void>) => Fiber.RuntimeFiber<void>

/**
 * Builds a node on the given clock, together with the scheduler and the timers that run its main loop. `onTurn` is
 * called at the end of each pass of that loop.
 */
const assemble = (
  config: NodeConfig,
  seen: Seen,
  clock: Clock.Clock,
  run: Run,
  onTurn?: () => void
): { readonly node: AssembledNode; readonly turns: Turns; readonly alarm: Alarm } => {
  const fork: Machine["fork"] = (effect) => {
    const fiber = run(Effect.interruptible(effect))
    return () => fiber.unsafeInterruptAsFork(fiber.id())
  }
  const turns = new Turns()
  const alarm = new Alarm(clock, fork, turns.wake)
  const { monotonic, date } = clocksOf(clock)
  const wakeAt: Machine["wakeAt"] = (at, time) => {
    onTurn?.()
    if (node.stopped === undefined) alarm.set(at, time)
  }
  const machine = { monotonic, date, wake: turns.wake, wakeAt, fork, random: randomBytes, verify, introduce }
  const node: AssembledNode = new AssembledNode(config, seen, machine)
  return { node, turns, alarm }
}

const sayGoodbye = (node: AssembledNode): void =>
  node.driver.stop(node.whyStopped(), { reason: "the node is closing", goodbye: true })

/**
 * Starts a node on a transport. When the scope closes, the node waits for its messages to be acknowledged, tells its
 * neighbours that it is leaving, and only then stops the transport. A node that stops earlier, as when it is refused for
 * good, stops its transport and its timers at once, so that it does not keep a process alive.
 */
export const startNode = (config: NodeConfig, transport: TransportService): Effect.Effect<Node, never, Scope.Scope> =>
  Effect.gen(function* () {
    const { maxAge, maxSize } = config.settings
    const cache = Context.get(yield* Layer.build(SeenCache.layer(maxAge, maxSize)), SeenCache)
    const run = yield* FiberSet.makeRuntime<never, void, never>()
    const onTurn = (): void => lastFlush.noteTurn()
    const { node, turns, alarm } = assemble(config, yield* Ref.get(cache), yield* Effect.clock, run, onTurn)
    const lastFlush: LastFlush = new LastFlush(node)
    const stop = Effect.sync(() => sayGoodbye(node))
    yield* Effect.acquireUseRelease(
      Effect.sync(() => observe(node.waking)),
      () => turns.run(() => node.driver.turn()),
      (stopObserving) => Effect.sync(() => [stopObserving(), alarm.stop(), node.release()])
    ).pipe(
      Effect.tapDefect((cause) => Effect.zipRight(Effect.logError("The floodmesh node crashed.", cause), stop)),
      Effect.interruptible,
      Effect.forkScoped
    )
    const scope = yield* Effect.scope
    const ofTransport = yield* Scope.fork(scope, scope.strategy)
    yield* Scope.extend(transport.open(node.links), ofTransport)
    const end = (): void => {
      alarm.stop()
      const error = node.whyStopped()
      if (error.reason !== "closed") run(Effect.uninterruptible(Scope.close(ofTransport, Exit.fail(error))))
    }
    node.takeTurns({ turn: () => Number.POSITIVE_INFINITY, end })
    yield* Effect.addFinalizer(() => Effect.ensuring(lastFlush.run, stop))
    return node
  })

/**
 * Makes the function that a relay uses to start a node for each of its rooms. There may be thousands of rooms, so these
 * nodes take much less memory than those of `startNode`: they share one `FiberSet`, and each has just one fiber and one
 * finalizer. They do not wait for their messages to be acknowledged when their scope closes.
 */
export const leanStarter = (): Effect.Effect<
  (config: NodeConfig) => Effect.Effect<Node, never, Scope.Scope>,
  never,
  Scope.Scope
> =>
  Effect.gen(function* () {
    const clock = yield* Effect.clock
    const run = yield* FiberSet.makeRuntime<never, void, never>()
    const start = (config: NodeConfig): { readonly node: Node; readonly stop: () => Effect.Effect<void> } => {
      const seen = new Seen(config.settings.maxAge, config.settings.maxSize)
      const { node, turns, alarm } = assemble(config, seen, clock, run)
      const stopObserving = observe(node.waking)
      const end = (): void => sayGoodbye(node)
      const fiber = run(
        Effect.catchAllDefect(Effect.interruptible(turns.run(() => node.driver.turn())), (defect) =>
          Effect.map(Effect.logError("The floodmesh node crashed.", Cause.die(defect)), end)
        )
      )
      const stop = (): Effect.Effect<void> => {
        end()
        return Effect.map(Fiber.interrupt(fiber), () => void [stopObserving(), alarm.stop(), node.release()])
      }
      return { node, stop }
    }
    return (config) =>
      Effect.map(
        Effect.acquireRelease(
          Effect.sync(() => start(config)),
          ({ stop }) => stop()
        ),
        ({ node }) => node
      )
  })
