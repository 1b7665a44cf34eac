/**
 * Starts, replaces and stops the node of one atom Registry, or of one `Room` of `@floodmesh/client`. The node is built
 * from an Effect layer.
 *
 * A change of layer takes effect a microtask later, so that only one socket is opened when React's StrictMode sets the
 * layer, clears it and sets it again. A node starts only after the previous node has closed, so two nodes never run
 * with the same identity.
 */
import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as FiberSet from "effect/FiberSet"
import * as Layer from "effect/Layer"
import * as Scope from "effect/Scope"
import { LimitExceeded, NodeStopped } from "../base/Errors.js"
import { Broadcast, type BroadcastService } from "../broadcast/Broadcast.js"

/** Any Effect layer that provides a node. If the layer fails, the app sees the connection status `failed`. */
export type NodeLayer = Layer.Layer<Broadcast, unknown>

/**
 * The most calls that may be unfinished at once, whether they are waiting for the node to start or for space in its
 * send queue.
 */
const MAX_CALLS = 100_000

export interface Observer {
  /**
   * Called when a node has just started, before any of the app's calls reach it. The returned effect runs in the node's
   * scope. `outer` is a second scope, which closes only after the node has closed.
   */
  readonly started: (broadcast: BroadcastService, outer: Scope.Scope) => Effect.Effect<void, never, Scope.Scope>
  readonly failed: (error: unknown) => void
  /**
   * Called when the app has replaced or cleared the layer that builds the node. The observer should discard everything
   * that came from the previous node.
   */
  readonly reset: () => void
}

interface PendingCall {
  /**
   * The layer whose node must run this call. It is the layer that was set when the call was made or, if none was set,
   * the next layer to be set. If that layer is replaced first, the call fails instead of running on another node.
   */
  readonly layer: NodeLayer | undefined
  readonly start: (run: Runner) => void
}

type Runner = <A>(effect: Effect.Effect<A, unknown, Broadcast>, done: (exit: Exit.Exit<A, unknown>) => void) => void

export const stopped = (what = "node"): NodeStopped =>
  new NodeStopped({ reason: "closed", message: `The ${what} closed before the call was done.` })

const refuse =
  (cause: Cause.Cause<unknown>): Runner =>
  (_, done) =>
    done(Exit.failCause(cause))

export class Lifecycle {
  /** The layer that the app most recently asked for. It takes effect, and becomes `current`, a microtask later. */
  private wanted: NodeLayer | undefined
  private current: NodeLayer | undefined
  private fiber: Fiber.Fiber<unknown> = Fiber.void
  /**
   * The function that runs the app's calls on the current node, or fails them if that node could not start. While this
   * field is unset, calls are queued.
   */
  private runner: Runner | undefined
  private waiting: Array<PendingCall> = []
  private unfinished = 0
  private disposed = false

  constructor(private readonly observer: Observer) {}

  /** Whether `dispose` has been called, after which no node will start again. */
  get isOver(): boolean {
    return this.disposed
  }

  use(layer: NodeLayer | undefined): void {
    this.wanted = layer
    queueMicrotask(() => this.settle())
  }

  /** Closes the node permanently, and resolves once it has closed. */
  async dispose(): Promise<void> {
    this.disposed = true
    this.use(undefined)
    // `use` has queued a microtask that starts closing the node. Let it run before reading `this.fiber`.
    await Promise.resolve()
    await Effect.runPromise(Fiber.await(this.fiber))
  }

  run<A>(effect: Effect.Effect<A, unknown, Broadcast>): Promise<A> {
    return new Promise((resolve, reject) => {
      if (this.unfinished >= MAX_CALLS) {
        const message = `${MAX_CALLS} calls are waiting for the node; await some before making more.`
        return reject(new LimitExceeded({ limit: "waiting calls", max: MAX_CALLS, message }))
      }
      this.unfinished++
      const done = (exit: Exit.Exit<A, unknown>): void => {
        this.unfinished--
        if (Exit.isSuccess(exit)) resolve(exit.value)
        else reject(Cause.isInterruptedOnly(exit.cause) ? stopped() : Cause.squash(exit.cause))
      }
      this.dispatch({ layer: this.wanted ?? this.current, start: (run) => run(effect, done) })
    })
  }

  private dispatch(call: PendingCall): void {
    const layer = call.layer ?? this.current
    if (layer === this.current && this.runner !== undefined) call.start(this.runner)
    else if (this.disposed || (layer !== this.current && layer !== this.wanted))
      call.start(refuse(Cause.fail(stopped())))
    else this.waiting.push({ ...call, layer })
  }

  private serve(runner: Runner | undefined): void {
    this.runner = runner
    for (const call of this.waiting.splice(0)) this.dispatch(call)
  }

  private settle(): void {
    const { wanted: layer, fiber: previous, observer } = this
    if (layer === this.current && !this.disposed) return
    this.current = layer
    this.serve(undefined)
    observer.reset()
    const retire = Effect.uninterruptible(Fiber.interrupt(previous))
    this.fiber = Effect.runFork(Effect.zipRight(retire, layer ? this.live(layer) : Effect.void))
  }

  private live(layer: NodeLayer): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      const outer = yield* Effect.acquireRelease(Scope.make(), (scope, exit) =>
        Effect.zipRight(Effect.yieldNow(), Scope.close(scope, exit))
      )
      const context = yield* Layer.build(layer)
      yield* this.observer.started(Context.get(context, Broadcast), outer)
      const fork = yield* Effect.provide(FiberSet.makeRuntime<Broadcast>(), context)
      this.serve((effect, done) => fork(effect).addObserver(done))
      // `Effect.never` sets a timer, which would keep a Node process alive after the node has stopped for good.
      return yield* Effect.async<never>(() => {})
    }).pipe(
      Effect.scoped,
      Effect.catchAllCause((cause) =>
        Effect.sync(() => {
          this.observer.failed(Cause.squash(cause))
          this.serve(refuse(cause))
        })
      )
    )
  }
}
