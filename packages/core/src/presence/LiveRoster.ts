import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type * as Stream from "effect/Stream"
import type { NodeStopped } from "../base/Errors.js"
import { Fanout } from "../base/Fanout.js"
import { reuse } from "../base/Reuse.js"
import { type WatchedSource, watch } from "../base/Watched.js"
import {
  type Membership,
  perNode,
  type Reporting,
  type Running,
  type TakingTurns,
  type TurnTaker
} from "../node/Node.js"
import type { PeerId } from "../wire/Bytes.js"
import { Edges } from "./Edges.js"
import type { Mesh, Peer, PresenceEvent, TopicMembers } from "./Peer.js"
import { Roster } from "./Roster.js"

/** The parts of a node that presence uses. */
export type PresenceNode = Running & Membership & TakingTurns & Reporting

const QUEUED_EVENTS = 100_000

/**
 * Keeps the list of who is online up to date while the node processes input, and notifies subscribers of changes. The
 * arrays that subscribers see are built only when someone reads them.
 */
export class LiveRoster implements TurnTaker {
  readonly roster: Roster
  readonly online: WatchedSource<ReadonlyArray<Peer>>
  readonly topics: WatchedSource<ReadonlyArray<TopicMembers>>
  readonly mesh: WatchedSource<Mesh>
  readonly ready: WatchedSource<boolean>
  readonly spectators: WatchedSource<number> = watch(() => this.audience)
  /**
   * Fires whenever any node's presence data may have changed, so that service discovery can run its queries again. Only
   * the notification matters; the value means nothing.
   */
  readonly facts: WatchedSource<unknown> = watch(() => ({}))
  /**
   * Callbacks that get the id of each node whose presence data, permissions or online status may have changed. They run
   * while this node is processing input.
   */
  readonly watchers = new Set<(id: PeerId) => void>()
  private readonly fanout: Fanout<PresenceEvent>
  private synced = false
  private audience = 0
  /** The ids of the known relays. A relay is removed when it disappears from the network graph. */
  private readonly relays = new Set<PeerId>()
  private shape = -1
  /** Produces the `Linked` and `Unlinked` events. It is created only when someone first reads `events`. */
  private edges: Edges | undefined

  constructor(private readonly node: PresenceNode) {
    const roster = new Roster(node.directory)
    this.roster = roster
    this.online = watch(() => [...roster.peers.values()])
    this.topics = watch((previous) => reuse(previous, roster.topics()))
    this.mesh = watch((previous) => reuse(previous, roster.mesh()))
    this.ready = watch(() => this.synced)
    this.fanout = new Fanout(QUEUED_EVENTS, () => 1, node.lagged)
    this.turn(node.time.now())
    node.takeTurns(this)
  }

  /**
   * A stream with a `Joined` event for everyone who is online, and then each change. Every event is passed through
   * `view`.
   */
  events<E>(view: (event: PresenceEvent) => E): Stream.Stream<E> {
    const first = (): Array<PresenceEvent> => {
      this.edges ??= new Edges(this.node.directory, this.mesh.current())
      return this.online.current().map((peer) => ({ _tag: "Joined", peer }))
    }
    return this.fanout.stream(first, () => (events) => events.map(view))
  }

  /**
   * Sets one of this node's named presence values, such as its state, to what `next` returns. `next` and the write run
   * in one synchronous step, so `next` can safely build on the current value. Local readers see the change at once.
   */
  update<E>(name: string, next: () => Either.Either<Uint8Array, E>): Effect.Effect<void, E | NodeStopped> {
    return Effect.suspend((): Effect.Effect<void, E | NodeStopped> => {
      const { node } = this
      if (node.stopped !== undefined) return Effect.fail(node.stopped)
      const data = next()
      if (Either.isLeft(data)) return Effect.fail(data.left)
      node.directory.set(name, data.right)
      this.turn(node.time.now())
      node.wake()
      return Effect.void
    })
  }

  turn(now: number): number {
    const { directory } = this.node
    let [touched, isRelayTouched] = [false, false]
    const events = this.roster.update(now, (id) => {
      touched = true
      const isRelay = directory.get(id)?.isRelay
      if (isRelay) this.relays.add(id)
      if (isRelay || this.relays.delete(id)) isRelayTouched = true
      for (const watcher of this.watchers) watcher(id)
    })
    if (events.length > 0) this.online.changed()
    if (events.some((event) => "topic" in event)) this.topics.changed()
    if (touched) this.facts.changed()
    if (isRelayTouched) this.countSpectators()
    if (directory.shape !== this.shape) {
      this.shape = directory.shape
      this.mesh.changed()
    }
    this.fanout.push(this.edges?.around(events) ?? events)
    if (!this.synced && directory.synced) {
      this.synced = true
      this.ready.changed()
    }
    return this.roster.deadline
  }

  end(): void {
    // An app goes on showing a node that has failed, so leave it with what it would show after a long time offline.
    if (this.node.stopped?.reason !== "closed") {
      this.roster.cutOff()
      this.turn(this.node.time.now())
      this.relays.clear()
      this.countSpectators()
    }
    for (const source of [this.online, this.topics, this.mesh, this.ready, this.facts, this.fanout]) source.end()
    this.spectators.end()
  }

  private countSpectators(): void {
    const count = [...this.relays].reduce((sum, id) => sum + this.node.directory.audienceOf(id), 0)
    if (count === this.audience) return
    this.audience = count
    this.spectators.changed()
  }
}

export const liveRosterOf: (node: PresenceNode) => LiveRoster = perNode((node) => new LiveRoster(node))
