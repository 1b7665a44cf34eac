/**
 * Keeps a node listed on the DHT under its room's topic, and reads who else is.
 *
 * Nodes that start together miss each other in their first lookups, so lookups follow each other quickly at first, and
 * then ever more slowly. They start afresh when something suggests that the room or this node's network has changed.
 */
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Dht, KeyPair, Query, Server } from "./Dht.js"

/** hyperdht needs this many to tell what kind of NAT a node is behind. Until it can, most callers never get through. */
const FEWEST_NODES = 3
const FIRST_WAIT = 500
/** The longest waits: while the DHT does not answer, while the node has too few links, and otherwise. */
const UNANSWERED_WAIT = 10_000
const SHORT_WAIT = 30_000
const SETTLED_WAIT = 120_000
/** A DHT node keeps a listing for 20 minutes at most, and the nodes that are closest to a topic come and go. */
const ANNOUNCE_EVERY = 300_000

export interface ListingHooks {
  /** A new server for the node's key, not yet listening. */
  readonly createServer: () => Server
  readonly found: (publicKey: Buffer) => void
  /** Whether the node has fewer links than it seeks. */
  readonly isShort: () => boolean
  /** Called for each lookup that too few DHT nodes answer. */
  readonly unanswered: (reason: string) => void
  /** Called for the first answer after a lookup that had none. */
  readonly recovered: () => void
}

const attempt = (action: () => Promise<unknown> | undefined): Effect.Effect<void> =>
  Effect.ignore(Effect.tryPromise(async () => action()))

export class Listing {
  private server: Server | undefined
  private closestNodes: ReadonlyArray<unknown> = []
  private announcedAt = Number.NEGATIVE_INFINITY
  private wait = FIRST_WAIT
  private isCutOff = false
  /** The DHT may have an address for this node that is no longer its own. */
  private mayHaveMoved = false
  private readonly hurried = Effect.unsafeMakeLatch()

  constructor(
    private readonly dht: Dht,
    private readonly topic: Buffer,
    private readonly keyPair: KeyPair,
    private readonly hooks: ListingHooks
  ) {}

  /** Looks for others again soon. */
  hurry(): void {
    this.wait = FIRST_WAIT
    this.hurried.unsafeOpen()
  }

  /** Does that, and tells the DHT again where this node is. */
  moved(): void {
    this.mayHaveMoved = true
    this.hurry()
  }

  /** One lookup, and the wait before the next. To be repeated for as long as the node is in the room. */
  readonly round: Effect.Effect<void> = Effect.gen(this, function* () {
    this.hurried.unsafeClose()
    yield* this.update()
    const longest = this.isCutOff ? UNANSWERED_WAIT : this.hooks.isShort() ? SHORT_WAIT : SETTLED_WAIT
    const wait = Math.min(this.wait, longest)
    this.wait = 2 * wait
    yield* Effect.sleep(FIRST_WAIT)
    yield* Effect.timeoutOption(this.hurried.await, wait - FIRST_WAIT)
  })

  /** Takes the node off the DHT, so that others do not dial it in vain. */
  readonly withdraw: Effect.Effect<void> = Effect.all(
    [
      attempt(() => this.server?.close()),
      attempt(() => {
        const { dht, topic, keyPair, closestNodes } = this
        return closestNodes.length > 0 ? dht.unannounce(topic, keyPair, { closestNodes }) : undefined
      })
    ],
    { concurrency: 2, discard: true }
  )

  private update(): Effect.Effect<void> {
    return Effect.gen(this, function* () {
      const { dht, topic, keyPair, hooks, mayHaveMoved, isCutOff: wasCutOff } = this
      this.mayHaveMoved = false
      if (mayHaveMoved) this.server?.refresh()
      const [{ isListed, closestNodes }] = yield* Effect.all(
        [this.read(() => dht.lookup(topic)), this.server === undefined ? this.listen() : Effect.void],
        { concurrency: 2 }
      )
      this.closestNodes = closestNodes
      this.isCutOff = closestNodes.length === 0
      if (this.isCutOff) return hooks.unanswered("no DHT node answers")
      if (closestNodes.length < FEWEST_NODES) {
        hooks.unanswered(`too few DHT nodes answer: ${closestNodes.length}, and most links need ${FEWEST_NODES}`)
      }
      // A server that found no DHT node would wait five minutes before it tried again.
      if (wasCutOff || this.server?.relayAddresses.length === 0) yield* this.listen()
      if (wasCutOff) {
        this.wait = FIRST_WAIT
        hooks.recovered()
      }
      const now = Number(yield* Clock.currentTimeNanos) / 1e6
      if (isListed && !mayHaveMoved && !wasCutOff && now - this.announcedAt < ANNOUNCE_EVERY) return
      this.announcedAt = now
      yield* this.read(() => dht.announce(topic, keyPair, [], { closestNodes }))
    })
  }

  private listen(): Effect.Effect<void> {
    return Effect.zipRight(
      attempt(() => this.server?.close()),
      attempt(() => {
        this.server = this.hooks.createServer()
        return this.server.listen(this.keyPair)
      })
    )
  }

  /** Runs a query to its end, and passes on whom it finds. `isListed` says that this node was among them. */
  private read(start: () => Query): Effect.Effect<{ isListed: boolean; closestNodes: ReadonlyArray<unknown> }> {
    return Effect.async((resume) => {
      const query = start()
      let isListed = false
      query.on("data", ({ peers }) => {
        for (const { publicKey } of peers) {
          if (publicKey.equals(this.keyPair.publicKey)) isListed = true
          else this.hooks.found(publicKey)
        }
      })
      const done = (): void => resume(Effect.succeed({ isListed, closestNodes: query.closestNodes }))
      query.finished().then(done, done)
      return Effect.sync(() => query.destroy())
    })
  }
}
