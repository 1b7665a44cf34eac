import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Stream from "effect/Stream"
import type { NodeStopped } from "../base/Errors.js"
import { reuse } from "../base/Reuse.js"
import { Feed } from "../broadcast/Feed.js"
import { type Node, perNode, type View } from "../broadcast/Node.js"
import { type Signal, watch } from "../broadcast/Watched.js"
import { dropped } from "../router/Events.js"
import type { Mesh, Peer, PresenceEvent, TopicMembers } from "./Peer.js"
import { Roster } from "./Roster.js"

const QUEUED_EVENTS = 100_000

const edgeEvents = (_tag: "Linked" | "Unlinked", edges: Mesh["edges"], unless: Mesh["edges"]): Array<PresenceEvent> => {
  const known = new Set(unless.map(({ key }) => key))
  return edges.flatMap(({ key, source, target }) => (known.has(key) ? [] : [{ _tag, source, target }]))
}

/** A node's roster, brought up to date in each turn of its driver. Lists are built only when someone looks. */
export class LiveRoster implements View {
  readonly roster: Roster
  readonly online: Signal<ReadonlyArray<Peer>>
  readonly topics: Signal<ReadonlyArray<TopicMembers>>
  readonly mesh: Signal<Mesh>
  readonly ready: Signal<boolean>
  /** Changes whenever any record of any member may have. */
  readonly facts: Signal<unknown> = watch(() => ({}))
  readonly events: Stream.Stream<PresenceEvent>
  private readonly feed: Feed<PresenceEvent>
  private synced = false
  private shape = -1
  /** The edges that the readers of `events` know of. */
  private edges: Mesh["edges"] = []

  constructor(private readonly node: Node) {
    const roster = new Roster(node.router.records, {
      reveal: (packet) => node.notary.reveal(packet),
      invalid: (id, what) => node.report(dropped("invalid", `the peer ${id} is online, but ${what}`, id))
    })
    this.roster = roster
    this.online = watch(() => [...roster.peers.values()])
    this.topics = watch((previous) => reuse(previous, roster.topics()))
    this.mesh = watch((previous) => reuse(previous, roster.mesh()))
    this.ready = watch(() => this.synced)
    this.feed = new Feed(QUEUED_EVENTS, () => 1, node.lagged)
    this.events = Stream.unwrapScoped(
      this.feed.subscribe({}, () => {
        this.edges = this.mesh.current().edges
        return this.online.current().map((peer) => ({ _tag: "Joined", peer }))
      })
    )
    this.turn(node.now())
    node.attach(this)
  }

  /** Sets a fact about this node in one step, so that `next` may build on the last. It shows locally at once. */
  update<E>(name: string, next: () => Either.Either<Uint8Array, E>): Effect.Effect<void, E | NodeStopped> {
    return Effect.suspend((): Effect.Effect<void, E | NodeStopped> => {
      const { node } = this
      if (node.publisher.stopped !== undefined) return Effect.fail(node.publisher.stopped)
      const data = next()
      if (Either.isLeft(data)) return Effect.fail(data.left)
      this.roster.set(name, data.right)
      this.turn(node.now())
      node.wake()
      return Effect.void
    })
  }

  turn(now: number): number {
    const { records } = this.node.router
    let touched = false
    let events = this.roster.update(now, () => {
      touched = true
    })
    if (events.length > 0) this.online.changed()
    if (events.some((event) => "topic" in event)) this.topics.changed()
    if (touched) this.facts.changed()
    if (records.graph.shape !== this.shape) {
      this.shape = records.graph.shape
      this.mesh.changed()
      const edges = this.feed.active ? this.mesh.current().edges : []
      events = [...edgeEvents("Linked", edges, this.edges), ...events, ...edgeEvents("Unlinked", this.edges, edges)]
      this.edges = edges
    }
    this.feed.push(events)
    if (!this.synced && records.synced) {
      this.synced = true
      this.ready.changed()
    }
    return this.roster.deadline
  }

  end(): void {
    for (const source of [this.online, this.topics, this.mesh, this.ready, this.facts, this.feed]) source.end()
  }
}

export const liveRosterOf: (node: Node) => LiveRoster = perNode((node) => new LiveRoster(node))
