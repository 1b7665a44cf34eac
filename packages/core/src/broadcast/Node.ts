/**
 * The one Effect driver. A single fiber runs a turn whenever a link, a publisher or a timer has woken it:
 *
 *     links -> admit -> verify -> accept -> outbox -> sign -> links, subscribers
 *
 * All that arrived since the last turn goes through in one, so the runtime is paid per batch.
 */
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as FiberSet from "effect/FiberSet"
import * as Layer from "effect/Layer"
import * as Ref from "effect/Ref"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { NodeStopped } from "../base/Errors.js"
import { type Local, settled } from "../link/Handshake.js"
import type { LinkEnd, TransportService } from "../link/Transport.js"
import type { BroadcastEvent } from "../router/Events.js"
import { Router } from "../router/Router.js"
import type { Seen } from "../router/Seen.js"
import type { StorePool } from "../router/Store.js"
import { type PeerId, toHex, toPeerId } from "../wire/Bytes.js"
import { Feed } from "./Feed.js"
import { Inbox } from "./Inbox.js"
import { Intake } from "./Intake.js"
import { Links } from "./Links.js"
import type { Message } from "./Message.js"
import { Notary } from "./Notary.js"
import type { Settings } from "./Options.js"
import { Publisher } from "./Publisher.js"
import { SeenCache } from "./SeenCache.js"
import { type Signal, watch } from "./Watched.js"

/** A new reader of `events` gets this many recent ones first, so that it cannot miss why a link failed at start. */
const RECENT_EVENTS = 64
const QUEUED_EVENTS = 10_000
/** An entry of the seen cache, with its key. */
const SIGHTING_BYTES = 512
const TRACK_BYTES = 1024

export interface NodeConfig {
  readonly settings: Settings
  readonly local: Local
  /** The key of a private room, which a relay does not have. */
  readonly sealing?: Uint8Array | undefined
  readonly pool?: StorePool | undefined
}

/** A service that reads the router's outputs in each turn. */
export interface View {
  /** Returns the time at which it needs another turn. */
  turn(now: number): number
  end(): void
}

/** Makes a service once per node, however many layers and atoms ask for it. */
export const perNode = <A>(make: (node: Node) => A): ((node: Node) => A) => {
  const made = new WeakMap<Node, A>()
  return (node) => {
    const service = made.get(node) ?? make(node)
    made.set(node, service)
    return service
  }
}

export class Node {
  readonly id: PeerId
  readonly settings: Settings
  readonly router: Router<Message>
  readonly links: Links
  readonly publisher: Publisher
  readonly peers: Signal<ReadonlyArray<PeerId>>
  readonly events: Stream.Stream<BroadcastEvent>
  readonly now: () => number
  readonly notary: Notary
  /** About how much memory its presence records, seen cache and streams take. */
  footprint = 0
  readonly inbox: Inbox
  private readonly intake: Intake
  private readonly views: Array<View> = []
  private readonly eventFeed: Feed<BroadcastEvent>
  private recentEvents: Array<BroadcastEvent> = []
  private readonly woken = Effect.unsafeMakeLatch()
  private timer: { readonly at: number; readonly cancel: () => void } | undefined

  constructor(
    config: NodeConfig,
    clock: Clock.Clock,
    private readonly fork: (effect: Effect.Effect<void>) => () => void
  ) {
    const { settings, local, sealing, pool } = config
    const start = clock.unsafeCurrentTimeNanos()
    this.now = () => Number(clock.unsafeCurrentTimeNanos() - start) / 1e6
    this.id = toPeerId(local.identity.publicKey)
    this.settings = settings
    this.notary = new Notary(local.room, local.identity, settings.sign !== false, sealing)
    this.router = new Router(
      {
        ...settings,
        id: this.id,
        run: toHex(local.run),
        relay: local.relay,
        presence: true,
        repair: true,
        startedAt: 0,
        since: local.since,
        acceptUnsigned: settings.acceptUnsigned === true,
        pool
      },
      (packet, from) => (this.inbox.wantsOrdered ? this.intake.reread(packet, from) : [])
    )
    this.intake = new Intake(this.router, this.notary, settings)
    this.inbox = new Inbox(this.id, this.router.outputs, settings, this.lagged)
    this.eventFeed = new Feed(QUEUED_EVENTS, () => 1, this.lagged)
    this.events = Stream.unwrapScoped(this.eventFeed.subscribe({}, () => this.recentEvents))
    this.peers = watch(() => this.router.peers)
    this.publisher = new Publisher(this.id, settings, (message) => {
      this.router.outputs.delivered.push(message)
      this.router.outputs.ordered.push(message)
      this.wake()
    })
    const { router, now, wake, report } = this
    this.links = new Links({ settings, local, router, now, wake, report, fork, peersChanged: this.peers.changed })
  }

  readonly wake = (): void => this.woken.unsafeOpen()

  readonly report = (event: BroadcastEvent): void => {
    this.router.outputs.events.push(event)
    this.wake()
  }

  readonly lagged = (missed: number): void => this.report({ _tag: "Lagged", missed })

  readonly whyStopped = (): NodeStopped =>
    this.publisher.stopped ??
    new NodeStopped({ reason: "closed", message: "The node has closed; use it inside its scope." })

  attach(view: View): void {
    this.views.push(view)
    if (this.publisher.stopped !== undefined) view.end()
    this.wake()
  }

  /** What a log shows of a node, which holds keys. */
  toJSON(): unknown {
    return { _id: "Node", id: this.id }
  }

  [Symbol.for("nodejs.util.inspect.custom")](): unknown {
    return this.toJSON()
  }

  run(cache: Ref.Ref<Seen>): Effect.Effect<never> {
    const turn = Effect.flatMap(Ref.get(cache), (seen) => Effect.zipRight(this.turn(seen), Ref.set(cache, seen)))
    return Effect.forever(Effect.zipRight(this.woken.await, turn))
  }

  /** Stops for good: links close, waiting callers fail, and streams end after what they have queued. */
  stop(error: NodeStopped, end: LinkEnd): void {
    this.publisher.stop(error)
    this.links.close(end)
    this.deliver()
    for (const feed of [this.inbox, this.eventFeed, this.peers, ...this.views]) feed.end()
  }

  private turn(seen: Seen): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      const { links, router, publisher, notary } = this
      this.woken.unsafeClose()
      const now = this.now()
      for (const [session, neighbour] of links.due(now)) {
        for (let items = neighbour && session.take(now); neighbour && items; items = session.take(now)) {
          const pending = this.intake.receive(seen, neighbour, items, now)
          if (pending !== undefined) yield* pending
        }
        links.settle(session, now)
      }
      const { records } = router
      for (const draft of records.own.drafts(now, records.linked))
        records.originate(yield* settled(notary.issue(draft)))
      while (publisher.outbox.bytes > 0 && router.hasRoom) {
        const draft = publisher.outbox.take()
        if (draft !== undefined) router.originate(yield* settled(notary.bundle(draft)), draft.ttl, now)
      }
      router.flush(publisher.mark(now))
      const deadline = router.tick(seen, now)
      this.footprint = records.graph.bytes + seen.size * SIGHTING_BYTES + router.repair.size * TRACK_BYTES
      links.pump(now)
      publisher.advance(router.flushed)
      if (publisher.outbox.bytes > 0 && router.hasRoom) this.wake()
      this.arm(Math.min(deadline, links.deadline, publisher.deadline, ...this.views.map((view) => view.turn(now))))
      this.deliver()
      if (records.own.defeated && publisher.stopped === undefined) {
        const message = "Another node runs with this node's identity, so this one has stopped; give each its own seed."
        this.stop(new NodeStopped({ reason: "identity-conflict", message }), { reason: message, permanent: true })
        yield* Effect.logError(message)
      }
    })
  }

  private deliver(): void {
    const { outputs } = this.router
    this.inbox.deliver()
    if (outputs.events.length === 0) return
    const events = outputs.events.splice(0)
    this.recentEvents = this.recentEvents.concat(events).slice(-RECENT_EVENTS)
    this.eventFeed.push(events)
  }

  /** A timer that is already set for earlier is left alone: a needless turn costs less than a new fiber. */
  private arm(at: number): void {
    if (at >= (this.timer?.at ?? Number.POSITIVE_INFINITY)) return
    this.timer?.cancel()
    const ring = Effect.sync(() => {
      this.timer = undefined
      this.wake()
    })
    this.timer = { at, cancel: this.fork(Effect.delay(ring, Math.max(1, Math.ceil(at - this.now())))) }
  }
}

/** Starts a node on a transport. When the scope closes it flushes, says goodbye, and only then stops the transport. */
export const startNode = (config: NodeConfig, transport: TransportService): Effect.Effect<Node, never, Scope.Scope> =>
  Effect.gen(function* () {
    const { maxAge, maxSize, closeTimeout } = config.settings
    const cache = Context.get(yield* Layer.build(SeenCache.layer(maxAge, maxSize)), SeenCache)
    const run = yield* FiberSet.makeRuntime<never, void, never>()
    const node = new Node(config, yield* Effect.clock, (effect) => {
      const fiber = run(Effect.interruptible(effect))
      return () => fiber.unsafeInterruptAsFork(fiber.id())
    })
    const stop = Effect.sync(() => node.stop(node.whyStopped(), { reason: "the node is closing", goodbye: true }))
    yield* Effect.addFinalizer(() => Effect.sync(() => node.router.store.close()))
    yield* node.run(cache).pipe(
      Effect.tapDefect((cause) => Effect.zipRight(Effect.logError("The floodmesh node crashed.", cause), stop)),
      Effect.interruptible,
      Effect.forkScoped
    )
    yield* transport.open(node.links)
    const flush = Effect.gen(function* () {
      if (node.publisher.unconfirmed === 0 || closeTimeout === 0) return
      const patience = Effect.withClock(Effect.sleep(closeTimeout), Clock.make())
      const wait = Effect.raceFirst(Effect.ignore(node.publisher.flush(node.wake)), patience)
      // The race must be interruptible, and this fiber may be closing the scope because it was interrupted.
      yield* Effect.flatten(Effect.forkDaemon(Effect.interruptible(wait)))
      const { unconfirmed } = node.publisher
      if (unconfirmed > 0) yield* Effect.logWarning(`Closing with ${unconfirmed} messages that no neighbour confirmed.`)
    })
    yield* Effect.addFinalizer(() => Effect.ensuring(flush, stop))
    return node
  })
