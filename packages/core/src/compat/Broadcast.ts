/**
 * The API of `@dxos/broadcast`, implemented on floodmesh's router without the Effect runtime.
 *
 * A message is delivered at once but forwarded a moment later. If a peer sends us the same message in the meantime, we
 * need not forward it to that peer.
 */

import { invalid, LimitExceeded, Malformed } from "../base/Errors.js"
import { randomBytes } from "../crypto/Platform.js"
import { legacyRemote } from "../link/Remote.js"
import { OWN } from "../router/queue/Lane.js"
import type { Neighbour } from "../router/queue/Neighbour.js"
import { Outbox } from "../router/queue/Outbox.js"
import { Router } from "../router/Router.js"
import { Seen } from "../router/seen/Seen.js"
import { copy, EMPTY, isBytes, type PeerId, toPeerId } from "../wire/Bytes.js"
import { fromLegacy, toLegacy } from "../wire/Legacy.js"
import { makePacket, makeSeqno } from "../wire/Packet.js"
import * as Proto from "../wire/Proto.js"
import { Emitter, runCallback, soon } from "./Emitter.js"
import { type Packet, toBytes, toPacket, unwrap, wrap } from "./Frames.js"
import {
  checkBound,
  checkId,
  checkMiddleware,
  checkPeers,
  type Middleware,
  type Options,
  type Peer
} from "./Middleware.js"

// These match the defaults of `Broadcast.layer`, so that compat nodes and Effect nodes accept each other's messages.
const MAX_MESSAGE_BYTES = 2 ** 20
const MAX_STORE_BYTES = 64 * 2 ** 20

/** When this many bytes are waiting to be forwarded, they are sent immediately instead of a moment later. */
const DRAIN_BYTES = 2 ** 20
/**
 * The longest that outgoing messages wait for `middleware.lookup` to list the peers. After that, the messages are sent
 * to the peers that are already known.
 */
const LOOKUP_MILLIS = 1000
/** Estimated bytes of memory, on top of its length, that a packet takes while it waits for `middleware.lookup`. */
const HELD_COST = 512

const exceeded = (limit: string, max: number, message: string): LimitExceeded =>
  new LimitExceeded({ limit, max, message })

/**
 * A drop-in replacement for the `Broadcast` class of `@dxos/broadcast` 1.x and 2.x and of `@wirelineio/broadcast`. Its
 * messages are not signed.
 */
export class Broadcast<P extends Peer = Peer> extends Emitter<P> {
  /** @internal `require()` returns this class. These aliases make `require(...).Broadcast` and `.default` work too. */
  static readonly Broadcast = Broadcast
  /** @internal */
  static readonly default = Broadcast

  private readonly middleware: Middleware<P>
  private readonly wireline: boolean
  private readonly ownId: Uint8Array
  private readonly router: Router<true>
  private readonly seen = new Seen(10_000, 100_000)
  private readonly stream = randomBytes(8)
  private counter = 0
  private readonly links = new Map<PeerId, { readonly neighbour: Neighbour; peers: ReadonlyArray<P> }>()
  private subscription: { unsubscribe?: unknown } | undefined
  private scheduled = false
  private draining = false
  /** The call of `middleware.lookup` in progress, which outgoing messages are waiting for. */
  private looking: Promise<void> | undefined
  /**
   * Numbers the calls of `middleware.lookup`, so that a late answer cannot overwrite a newer one. `begun` is the latest
   * call made, and `answered` the latest that has returned.
   */
  private readonly lookups = { begun: 0, answered: 0 }
  /**
   * Recent packets, kept so that they can also be sent to any new peer that `middleware.lookup` finds. Each packet is
   * kept until a whole lookup has run, from start to finish, since the packet was added. `holders` lists the nodes that
   * already have the packet: its publisher, and the peer that sent it to us.
   */
  private held: Array<{ readonly envelope: Proto.Envelope; readonly holders: ReadonlyArray<PeerId> }> = []
  private heldBytes = 0
  /** Maps each published packet's bytes to the options given to `publish`, so that `middleware.send` can get them. */
  private readonly sendOptions = new WeakMap<Uint8Array, object>()

  constructor(middleware: Middleware<P>, options?: Options)
  /** The constructor of `@wirelineio/broadcast`. A node made this way wraps its packets in that library's envelope. */
  constructor(options: Options & { readonly middleware: Middleware<P> })
  constructor(first: Middleware<P> | (Options & { readonly middleware: Middleware<P> }), second: Options = {}) {
    super()
    const wireline = typeof first === "object" && first !== null && "middleware" in first && !("send" in first)
    // The cast is safe: if `wireline` is false, the caller used the overload whose first argument is the middleware.
    // `checkMiddleware` below throws if that argument is anything else.
    const options = wireline ? first : { ...second, middleware: first as Middleware<P> }
    this.wireline = wireline
    this.middleware = checkMiddleware(options.middleware)
    this.ownId = copy(checkId("id", options.id ?? randomBytes(32)))
    const config = {
      isPrivate: false,
      presence: false,
      repair: false,
      startedAt: 0,
      since: 0,
      maxStreams: 0,
      run: "",
      relay: false,
      stateInterval: 0,
      maxPresenceBytes: 0,
      maxOriginsPerLink: Number.POSITIVE_INFINITY,
      id: toPeerId(this.ownId),
      maxMessageBytes: MAX_MESSAGE_BYTES,
      maxStoreBytes: MAX_STORE_BYTES,
      retention: Number.POSITIVE_INFINITY,
      acceptUnsigned: true
    }
    this.router = new Router(config, this.seen, new Outbox(randomBytes))
    this.updateCache(options)
  }

  /**
   * Starts receiving frames from the middleware. It subscribes synchronously, so the promise need not be awaited. A
   * closed node can be opened again.
   */
  async open(): Promise<void> {
    if (this.subscription !== undefined) return
    const subscription: { unsubscribe?: unknown } = {}
    const onData = (bytes: Uint8Array): Packet | undefined =>
      this.subscription === subscription ? this.receive(bytes) : undefined
    const onPeers = (peers: ReadonlyArray<P>): void => this.updatePeers(peers)
    this.subscription = subscription
    try {
      subscription.unsubscribe = this.middleware.subscribe(Object.assign(onData, { onData, onPeers }), onPeers)
    } catch (error) {
      this.subscription = undefined
      throw error
    }
    // Look up the peers now, but bypass `lookUp`, so that a message published in the meantime starts a fresh lookup.
    // Programs often connect their peers just after opening, and this first lookup would miss those peers.
    if (this.middleware.lookup) await this.askForPeers()
  }

  /** Sends any queued messages and unsubscribes from the middleware. Both are done synchronously. */
  async close(): Promise<void> {
    const unsubscribe = this.subscription?.unsubscribe
    this.subscription = undefined
    this.drain()
    if (typeof unsubscribe === "function") await unsubscribe()
  }

  /** The older name of `open`. */
  run(): Promise<void> {
    return this.open()
  }

  /** The older name of `close`. */
  stop(): Promise<void> {
    return this.close()
  }

  /** Resolves once `middleware.send` has been called for every peer. It does not wait for those calls to finish. */
  async publish(data: Uint8Array, options: { readonly seqno?: Uint8Array | undefined } = {}): Promise<Packet> {
    if (!isBytes(data)) throw invalid("data", "a Buffer or Uint8Array")
    if (data.length > MAX_MESSAGE_BYTES) {
      const message = `A message of ${data.length} bytes is over the limit of ${MAX_MESSAGE_BYTES}; split it.`
      throw exceeded("maxMessageBytes", MAX_MESSAGE_BYTES, message)
    }
    const seqno = checkId("seqno", options.seqno ?? makeSeqno(this.stream, this.counter++))
    const packet = makePacket({ seqno, origin: this.ownId, data })
    this.sendOptions.set(packet.bytes, options)
    const sharesLookup = this.looking !== undefined
    if (this.middleware.lookup) await this.lookUp()
    this.router.originate(packet, {}, performance.now())
    this.drain()
    if (sharesLookup) {
      // This `publish` shared a `middleware.lookup` call that had started earlier, so the list of peers may lack one
      // that was added after that start. Keep the packet, so that it also goes to any new peer that the next lookup
      // finds.
      this.hold({ packet: packet.bytes }, [])
      this.schedule()
    }
    return toPacket({ ...packet.fields, from: this.ownId })
  }

  /** Replaces the list of peers. */
  updatePeers(peers: ReadonlyArray<P>): void {
    checkPeers(peers)
    const next = new Map<PeerId, Array<P>>()
    for (const peer of peers) {
      const id = toPeerId(peer.id)
      next.set(id, [...(next.get(id) ?? []), peer])
    }
    for (const [id, { neighbour }] of this.links) {
      if (next.has(id)) continue
      this.router.close(neighbour, 0)
      this.links.delete(id)
    }
    for (const [id, peers] of next)
      this.links.set(id, { neighbour: this.links.get(id)?.neighbour ?? this.greet(id), peers })
  }

  /** Changes the limits of the cache that detects duplicates. Entries beyond the new limits are removed at once. */
  updateCache({ maxAge, maxSize }: Omit<Options, "id"> = {}): void {
    const age = checkBound("maxAge", maxAge ?? this.seen.maxAge)
    this.seen.maxSize = checkBound("maxSize", maxSize ?? this.seen.maxSize)
    this.seen.maxAge = age
    this.seen.prune(performance.now())
  }

  /** Removes expired entries from the cache that detects duplicates. This also happens whenever a frame arrives. */
  pruneCache(): void {
    const count = this.seen.prune(performance.now())
    if (count > 0) this.reportEviction(count)
  }

  private openNeighbour(id: PeerId): Neighbour {
    return this.router.open(legacyRemote(id, 0, true), 0)
  }

  private greet(id: PeerId): Neighbour {
    const neighbour = this.openNeighbour(id)
    for (const { envelope, holders } of this.held) if (!holders.includes(id)) neighbour.send(OWN, { envelope })
    return neighbour
  }

  /**
   * Returns the router's link state for the sender of a frame. A sender that is not in the list of peers gets a link
   * that is already closed, so that nothing is sent to that sender.
   */
  private sender(id: PeerId): Neighbour {
    const known = this.links.get(id)?.neighbour
    if (known !== undefined) return known
    const stranger = this.openNeighbour(id)
    this.router.close(stranger, 0)
    return stranger
  }

  private receive(bytes: Uint8Array): Packet | undefined {
    if (!isBytes(bytes)) return this.refuse(new Malformed({ message: "a frame is not a Buffer or Uint8Array" }))
    const frame = unwrap(bytes)
    const fields = Proto.Packet.decode(frame)
    if (fields instanceof Malformed) return this.refuse(fields)
    const envelope = fromLegacy(frame)
    if (envelope instanceof Malformed) return this.refuse(envelope)
    this.pruneCache()
    const now = performance.now()
    const from = this.sender(toPeerId(fields.from ?? EMPTY))
    const arrival = this.router.admit(from, envelope, now)
    if (arrival === undefined) {
      this.reportEvents()
      return undefined
    }
    this.router.accept(from, arrival, [true], now)
    this.router.outputs.ordered.length = 0
    const isNew = this.router.outputs.delivered.splice(0).length > 0
    const packet = toPacket(fields)
    if (this.middleware.lookup) this.hold(envelope, [from.id, arrival.packet.origin])
    this.schedule()
    if (!isNew) return undefined
    this.packet.emit(packet)
    if (this.wireline) this.announce("packet", packet, this.links.get(from.id)?.peers[0])
    else this.announce("packet", packet)
    if (this.router.store.bytes >= DRAIN_BYTES) this.drain()
    return packet
  }

  private refuse(error: Malformed): undefined {
    this.report("subscribe-error", error)
    return undefined
  }

  private hold(envelope: Proto.Envelope, holders: ReadonlyArray<PeerId>): void {
    const bytes = this.heldBytes + (envelope.packet?.length ?? 0) + HELD_COST
    if (bytes <= MAX_STORE_BYTES) {
      this.held.push({ envelope, holders })
      this.heldBytes = bytes
    } else {
      const message = "Too much arrived during one lookup, so a message goes only to the peers already known."
      this.report("lookup-error", exceeded("maxStoreBytes", MAX_STORE_BYTES, message))
    }
  }

  /**
   * Refreshes the list of peers. Callers that arrive while a lookup is running share it, and resume in the order in
   * which they called.
   */
  private lookUp(): Promise<void> {
    const { held, heldBytes } = this
    const count = held.length
    this.looking ??= this.askForPeers().then(() => {
      this.looking = undefined
      held.splice(0, count)
      // Subtract the removed packets' bytes, unless the node closed during the lookup and replaced `this.held`. In that
      // case `this.heldBytes` has already been reset.
      if (held === this.held) this.heldBytes -= heldBytes
    })
    return this.looking
  }

  /**
   * Calls `middleware.lookup` and updates the list of peers. The result is ignored if a later lookup has already
   * returned, and a failure is ignored if a later lookup has started.
   */
  private askForPeers(): Promise<void> {
    const number = ++this.lookups.begun
    return new Promise<void>((resolve, reject) => {
      const answer = Promise.resolve(this.middleware.lookup?.() ?? [])
      const message = `lookup gave no answer in ${LOOKUP_MILLIS} ms, so the peers already known are used.`
      const timer = setTimeout(() => reject(exceeded("lookup", LOOKUP_MILLIS, message)), LOOKUP_MILLIS)
      timer.unref?.()
      // If `middleware.lookup` answers after the timeout, we still update the list of peers, for later messages.
      answer
        .then((peers) => {
          if (number < this.lookups.answered) return
          this.updatePeers(peers)
          this.lookups.answered = number
        })
        .then(resolve, reject)
        .then(() => clearTimeout(timer))
    }).catch((error) => {
      if (number === this.lookups.begun) this.report("lookup-error", error)
    })
  }

  private schedule(): void {
    if (this.scheduled) return
    this.scheduled = true
    soon(async () => {
      if (this.middleware.lookup && this.subscription) await this.lookUp()
      this.scheduled = false
      this.drain()
      if (this.subscription === undefined) {
        this.held = []
        this.heldBytes = 0
      }
      if (this.held.length > 0) this.schedule()
    })
  }

  /**
   * Sends everything that the router has queued. `middleware.send` may call back into this node and queue more, which
   * the loop that is already running then sends too.
   */
  private drain(): void {
    if (this.draining) return
    this.draining = true
    for (const neighbour of this.router.neighbours.ready) {
      while (neighbour.waiting > 0) {
        for (const { envelope } of neighbour.pull(performance.now())) {
          if (envelope?.packet === undefined) continue
          const options = this.sendOptions.get(envelope.packet) ?? {}
          for (const frame of toLegacy(envelope, this.ownId)) this.transmit(frame, neighbour, options)
        }
      }
    }
    this.draining = false
    this.router.tick(performance.now())
    this.reportEvents()
  }

  private transmit(frame: Uint8Array, to: Neighbour, options: object): void {
    for (const peer of this.links.get(to.id)?.peers ?? []) {
      const bytes = toBytes(this.wireline ? wrap(frame) : frame)
      runCallback(
        () => this.middleware.send(bytes, peer, options),
        (error) => this.report("send-error", error),
        () => {
          if (this.send.listenerCount() > 0) this.send.emit([bytes, peer])
          this.announce("send", bytes, peer)
        }
      )
    }
  }

  private reportEvents(): void {
    this.router.neighbours.cuts.clear()
    for (const event of this.router.outputs.events.splice(0)) {
      if (event._tag === "CacheEvicted") this.reportEviction(event.count)
      if (event._tag !== "Dropped") continue
      if (event.reason === "overrun")
        this.report("send-error", exceeded("maxStoreBytes", MAX_STORE_BYTES, event.detail))
      else this.refuse(new Malformed({ message: event.detail }))
    }
  }

  private reportEviction(count: number): void {
    const message = `The seen cache forgot ${count} ids early, so a late copy may be delivered again; raise maxSize.`
    this.report("subscribe-error", exceeded("maxSize", this.seen.maxSize, message))
  }
}
