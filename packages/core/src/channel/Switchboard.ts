import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type * as Stream from "effect/Stream"
import { type InvalidOption, invalid, Malformed } from "../base/Errors.js"
import { Fanout } from "../base/Fanout.js"
import { Lru } from "../base/Lru.js"
import { randomBytes } from "../crypto/Platform.js"
import { checkPeer } from "../direct/Direct.js"
import type { Message } from "../node/Message.js"
import {
  dropped,
  type Membership,
  perNode,
  type Reporting,
  type Running,
  type Sending,
  type TakingTurns,
  type TurnTaker
} from "../node/Node.js"
import { isName } from "../node/Options.js"
import { graceFor } from "../presence/Roster.js"
import { copy, type PeerId, toHex } from "../wire/Bytes.js"
import { ChannelFrame } from "../wire/ChannelFrame.js"
import { MAX_NAME_BYTES } from "../wire/Packet.js"
import { ChannelError, type ChannelRequest } from "./Channel.js"
import { Endpoint, type EndpointHost, EXPRESS, MAX_PIECE, type Way } from "./Endpoint.js"

/** The parts of a node that channels use. */
export type ChannelNode = Running & Sending & Membership & TakingTurns & Reporting

const TOPIC = "channel"
/**
 * The most open channels that this node may have requested. The same limit applies separately to the channels that
 * peers requested. Each channel buffers at most one flow-control window, so the limit also bounds the unread bytes.
 */
const MAX_CHANNELS = 1024
const MAX_PER_PEER = 256
/**
 * The channels to one peer share this many queues of direct messages, each of which is delivered in order. The number
 * is small because every node that forwards the messages keeps state for each queue.
 */
const LINES = 8
const SWEEP = 250

const keyOf = (peer: PeerId, id: Uint8Array, opener: boolean): string => `${peer}${toHex(id)}${opener}`
const badName = (): InvalidOption => invalid("name", `text of 1 to ${MAX_NAME_BYTES} bytes`)

/**
 * A peer's request to open a channel, as code inside this package sees it. Its `accept` returns the `Endpoint` class,
 * which has more methods than the public `Channel` interface.
 */
export interface IncomingRequest extends ChannelRequest {
  readonly accept: Effect.Effect<Endpoint, ChannelError, Scope.Scope>
}

/**
 * Receives peers' requests to open channels, for the channel name that it is registered under. Its `push` is called
 * synchronously, while the node is processing incoming messages.
 */
export type RequestListener = Pick<Fanout<IncomingRequest>, "push" | "end">

/**
 * Manages all the channels of one node. It passes each incoming frame to the channel that the frame belongs to, and
 * each request to open a channel to the listener for that channel's name.
 */
export class Switchboard implements TurnTaker, EndpointHost {
  readonly now: () => number
  readonly pieceBytes: number
  private readonly endpoints = new Map<string, Endpoint>()
  /**
   * Channels recently closed at this end. The last data that we sent may still be on its way to the peer. We remember
   * each channel so that we can still answer if the peer probes it in the meantime.
   */
  private readonly ended = new Lru<string, Pick<Endpoint, "line" | "token">>(MAX_CHANNELS)
  private readonly listeners = new Map<string | undefined, RequestListener>()
  private sweptAt = 0

  constructor(private readonly node: ChannelNode) {
    this.now = node.time.now
    this.pieceBytes = Math.max(1, Math.min(MAX_PIECE, node.settings.maxMessageBytes - 64))
    node.directory.follow()
    node.takeTurns(this)
  }

  open(peer: PeerId, name: string): Effect.Effect<Endpoint, ChannelError | InvalidOption, Scope.Scope> {
    const create = Effect.suspend((): Effect.Effect<Endpoint, ChannelError | InvalidOption> => {
      const { stopped } = this.node
      const fault =
        checkPeer(this.node, peer) ??
        (isName(name) ? undefined : badName()) ??
        (stopped && new ChannelError({ reason: "closed", message: stopped.message })) ??
        this.overLimit(peer, true)
      return fault ? Effect.fail(fault) : Effect.succeed(this.add(peer, name, randomBytes(8), true))
    })
    return Effect.tap(this.scoped(create), (endpoint) => endpoint.request())
  }

  listen(name: string | undefined): Effect.Effect<Stream.Stream<ChannelRequest>, InvalidOption, Scope.Scope> {
    return Effect.gen(this, function* () {
      if (name !== undefined && !isName(name)) return yield* badName()
      if (this.listeners.has(name)) return yield* invalid("name", "one that this node does not listen for already")
      const requests = new Fanout<IncomingRequest>(MAX_CHANNELS, () => 1, this.node.lagged)
      const leave = this.claim(name, requests)
      yield* Effect.addFinalizer(() => Effect.sync(leave))
      return yield* requests.subscribe()
    }).pipe(Effect.uninterruptible)
  }

  /** Passes every request to open a channel called `name` to `listener`, until the returned function is called. */
  claim(name: string | undefined, listener: RequestListener): () => void {
    if (this.node.stopped !== undefined) listener.end()
    this.listeners.set(name, listener)
    return () => void this.listeners.delete(name)
  }

  post({ peer: to, line }: Way, frame: ChannelFrame): void {
    this.node.post(ChannelFrame.encode(frame), { to, line, topic: TOPIC })
  }

  submit({ peer: to, line }: Way, frame: ChannelFrame): Effect.Effect<void> {
    // `send` fails only if the node stops. We can ignore that error, because stopping also closes every channel.
    return Effect.ignore(this.node.send(ChannelFrame.encode(frame), { to, line, topic: TOPIC }))
  }

  forget({ peer, id, opener, line, token }: Endpoint): void {
    const key = keyOf(peer, id, opener)
    if (this.endpoints.delete(key) && token !== undefined) this.ended.set(key, { line, token })
  }

  turn(now: number, delivered: ReadonlyArray<Message>): number {
    if (now >= this.sweptAt + SWEEP) this.sweep(now)
    for (const { to, topic, origin, data } of delivered) {
      if (to !== this.node.id || topic !== TOPIC) continue
      const frame = ChannelFrame.decode(data)
      if (frame instanceof Malformed || frame.id?.length !== 8 || (frame.token?.length ?? 8) !== 8) {
        this.node.report(dropped("malformed", "a channel's frame cannot be read", origin))
      } else this.receive(origin, frame.id, frame, now)
    }
    return this.endpoints.size > 0 ? this.sweptAt + SWEEP : Number.POSITIVE_INFINITY
  }

  end(): void {
    for (const endpoint of this.endpoints.values()) endpoint.close("closed", "the node has stopped")
    for (const requests of this.listeners.values()) requests.end()
  }

  private receive(peer: PeerId, id: Uint8Array, frame: ChannelFrame, now: number): void {
    const { name, opener = false } = frame
    const key = keyOf(peer, id, !opener)
    const endpoint = this.endpoints.get(key)
    const ended = this.ended.get(key)
    const deny = (close: string, detail: string): void =>
      this.post({ peer, line: ended?.line ?? EXPRESS }, { id, opener: !opener, close, detail })
    if (endpoint !== undefined) endpoint.receive(frame, now)
    else if (name !== undefined && opener && ended === undefined) {
      const listener = isName(name) ? (this.listeners.get(name) ?? this.listeners.get(undefined)) : undefined
      const limit = this.overLimit(peer, false)
      if (listener === undefined) deny("refused", "nothing listens for that name")
      else if (limit !== undefined) deny("limit", limit.message)
      else listener.push([this.requestOf(this.add(peer, name, copy(id), false))])
    } else if (frame.probe) {
      if (ended !== undefined) this.post({ peer, line: EXPRESS }, { id, opener: !opener, token: ended.token })
      deny("reset", "the channel is not known")
    }
  }

  private requestOf(endpoint: Endpoint): IncomingRequest {
    return {
      peer: endpoint.peer,
      name: endpoint.name,
      accept: Effect.tap(this.scoped(Effect.succeed(endpoint)), () => endpoint.accept()),
      refuse: (reason = "no") => Effect.sync(() => endpoint.close("refused", reason.slice(0, 300)))
    }
  }

  private scoped<E>(endpoint: Effect.Effect<Endpoint, E>): Effect.Effect<Endpoint, E, Scope.Scope> {
    return Effect.acquireRelease(endpoint, (held, exit) => Effect.sync(() => held.release(exit)))
  }

  private add(peer: PeerId, name: string, id: Uint8Array, opener: boolean): Endpoint {
    const endpoint = new Endpoint(peer, name, id, opener, this.quietestLine(peer), this)
    this.endpoints.set(keyOf(peer, id, opener), endpoint)
    return endpoint
  }

  /**
   * Picks a queue for a new channel. The channels to `peer` share a few queues of direct messages, and this returns the
   * queue to which they have written least. A channel never changes queue, so that its data stays in order.
   */
  private quietestLine(peer: PeerId): number {
    const loads = new Array<number>(LINES).fill(0)
    for (const { peer: its, line, written } of this.endpoints.values()) {
      if (its === peer) loads[line] = (loads[line] ?? 0) + 1 + written
    }
    return loads.indexOf(Math.min(...loads))
  }

  private overLimit(peer: PeerId, opener: boolean): ChannelError | undefined {
    if (this.endpoints.size < MAX_PER_PEER) return undefined
    const alike = [...this.endpoints.values()].filter((endpoint) => endpoint.opener === opener)
    const withPeer = alike.filter((endpoint) => endpoint.peer === peer)
    if (alike.length < MAX_CHANNELS && withPeer.length < MAX_PER_PEER) return undefined
    const message = `A node has at most ${MAX_CHANNELS} channels each way, and ${MAX_PER_PEER} of them with one peer`
    return new ChannelError({ reason: "limit", message })
  }

  private sweep(now: number): void {
    const { directory } = this.node
    this.sweptAt = now
    for (const endpoint of this.endpoints.values()) {
      // Until this node has learnt who is online, it cannot tell whether the peer is reachable. In the meantime, assume
      // that the peer is reachable if the channel is still waiting to be accepted, so that the channel is not closed.
      const unknown = endpoint.token === undefined && !directory.synced
      if (unknown || directory.get(endpoint.peer)?.reachable) endpoint.reachedAt = now
      if (now - endpoint.reachedAt >= graceFor(directory.get(endpoint.peer)))
        endpoint.close("peer-gone", "the peer cannot be reached")
      else endpoint.tick(now)
    }
  }
}

export const switchboardOf: (node: ChannelNode) => Switchboard = perNode((node) => new Switchboard(node))
