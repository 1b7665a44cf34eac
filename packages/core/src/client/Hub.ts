/**
 * Runs one node at a time for code that does not use Effect, and passes its messages, events and status to plain
 * callbacks.
 */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Outlet } from "../base/Fanout.js"
import { type BroadcastService, nodeOf } from "../broadcast/Broadcast.js"
import { courierOf } from "../direct/Courier.js"
import type { Message } from "../node/Message.js"
import type { BroadcastEvent, Node } from "../node/Node.js"
import { Lifecycle } from "./Lifecycle.js"
import { Cell, Listeners } from "./Listeners.js"

/** Whether the node is connected, and if not, why. */
export interface Status {
  /**
   * `offline` means that the node has no link but is still trying. `failed` means that it has given up: its layer
   * failed, every peer that it dials refused it permanently, or it stopped.
   */
  readonly state: "connecting" | "online" | "offline" | "failed"
  /** Why the node is offline or has failed. */
  readonly reason: string | undefined
}

export const CONNECTING: Status = { state: "connecting", reason: undefined }

export class Hub {
  readonly node = new Cell<BroadcastService | undefined>(undefined)
  readonly status = new Cell(CONNECTING)
  /** Listeners for broadcast messages, including this node's own. Each sender's messages arrive in order. */
  readonly messages = new Listeners<Message>()
  /** Listeners for direct messages, both sent and received. */
  readonly direct = new Listeners<Message>()
  readonly events = new Listeners<BroadcastEvent>()
  /** The ports that are open. A port is a named path through the room for a library's own traffic. */
  readonly ports = new Set<{ readonly name: string; readonly isShared: boolean }>()
  /**
   * The code for stored documents is imported on demand. This resolves once that import has finished for every document
   * opened so far.
   */
  loading: Promise<unknown> = Promise.resolve()
  /**
   * A latch that opens when the app adds its first message listener. A node with the `history` option holds its
   * messages back until then, so that a listener added late misses none.
   */
  readonly listening: Effect.Latch
  readonly lifecycle: Lifecycle

  constructor(
    isListening: boolean,
    /** Wraps each round of calls to listeners. The atoms use it to batch their updates. */
    private readonly write: (update: () => void) => void = (update) => update()
  ) {
    this.listening = Effect.unsafeMakeLatch(isListening)
    this.lifecycle = new Lifecycle({
      started: (broadcast, outer) => this.follow(broadcast, outer),
      failed: (error) => write(() => this.show("failed", Object(error).message ?? String(error))),
      reset: () =>
        write(() => {
          this.node.set(undefined)
          this.status.set(CONNECTING)
        })
    })
  }

  get current(): Node | undefined {
    const broadcast = this.node.get()
    return broadcast && nodeOf(broadcast)
  }

  /**
   * Calls `take` with each batch of values from the subscription `outlet`. Batches that arrive after the node
   * `broadcast` has been closed or replaced are ignored.
   */
  watch<A>(
    broadcast: BroadcastService,
    outlet: Outlet<A>,
    take: (batch: ReadonlyArray<A>) => void
  ): Effect.Effect<unknown> {
    return outlet.each((batch) => this.whileCurrent(broadcast, () => take(batch)))
  }

  private whileCurrent(broadcast: BroadcastService, update: () => void): void {
    this.write(() => this.node.get() === broadcast && update())
  }

  private show(state: Status["state"], reason?: string): void {
    const shown = this.status.get()
    if (state !== shown.state || reason !== shown.reason) this.status.set({ state, reason })
  }

  private follow(broadcast: BroadcastService, outer: Scope.Scope): Effect.Effect<void, never, Scope.Scope> {
    return Effect.gen(this, function* () {
      const node = nodeOf(broadcast)
      node.closedMessage = "The room has been closed."
      let refusal: string | undefined
      const onEvent = (event: BroadcastEvent): void => {
        const ended = event._tag === "LinkDown" || event._tag === "LinkFailed"
        if (ended && event.permanent) refusal = event.reason
        // A link that is refused permanently does not set the status to `failed` here, because the node may have other
        // addresses to try. If it has none, the node stops, and `onStop` then sets the status.
        if (node.isLinked) this.show("online")
        else if (ended && node.stopped === undefined) this.show("offline", event.reason)
        this.events.emit([event])
      }
      const onStop = (): void =>
        this.show("failed", (node.stopped?.reason === "refused" && refusal) || node.stopped?.message)
      const subscribe = node.subscribe(({ to }) => to === undefined, { own: true, ordered: true, history: true })
      const messages = node.settings.history > 0 ? this.listening.whenOpen(subscribe) : Effect.succeed(yield* subscribe)
      const direct = yield* courierOf(node).subscribe({ own: true })
      this.write(() => this.node.set(broadcast))
      yield* Effect.forkScoped(
        Effect.flatMap(messages, (outlet) => this.watch(broadcast, outlet, (batch) => this.messages.emit(batch)))
      )
      yield* Effect.forkScoped(this.watch(broadcast, direct, (batch) => this.direct.emit(batch)))
      const events = node.events.each((batch) =>
        this.write(() => {
          if (this.node.get() === broadcast) batch.forEach(onEvent)
          // This node is closing and has been detached from the app. Pass on only the events that tell the app which of
          // its direct messages were not delivered.
          else this.events.emit(batch.filter(({ _tag }) => _tag === "Undelivered"))
        })
      )
      yield* Effect.forkIn(
        Effect.map(events, () => this.whileCurrent(broadcast, onStop)),
        outer
      )
    })
  }
}
