/**
 * Works out who is online, with no IO, from the signed records in which each node announces its links and state. A
 * member is online while the network graph has a path to it, and for a short grace period afterwards unless it said
 * goodbye. A member is listed only once all its records have arrived, so it never appears without its state.
 */
import { Malformed } from "../base/Errors.js"
import { reuse } from "../base/Reuse.js"
import { type Directory, type Listing, STATE } from "../node/Directory.js"
import type { PeerId } from "../wire/Bytes.js"
import { MAX_NAME_BYTES } from "../wire/Packet.js"
import * as Proto from "../wire/Proto.js"
import { parseJson } from "./Json.js"
import type { Mesh, Peer, PresenceEvent, TopicMembers } from "./Peer.js"

export const TOPICS = "topics"

/**
 * The least time, in milliseconds, for which an unreachable member stays listed as online. It is long enough for a
 * redial and its handshake, and short enough that a killed process disappears from the list within 2 seconds.
 */
export const GRACE = 1500
/** Roughly how many round trips a reconnection takes, from opening TCP to receiving the first presence data. */
const REDIAL_TRIPS = 12
/**
 * The longest time, in milliseconds, for which an unreachable member stays listed as online. A cap is needed because
 * the wait grows with the link's round-trip time, which a peer reports itself and could exaggerate.
 */
const MAX_GRACE = 15_000

/** How many milliseconds to wait for an unreachable node to reconnect before treating it as gone. */
export const graceFor = (listing: Listing | undefined): number =>
  Math.min(MAX_GRACE, Math.max(GRACE, 300 + REDIAL_TRIPS * (listing?.roundTrip ?? 0)))

const parseTopics = (bytes: Uint8Array): ReadonlyArray<string> | Malformed => {
  const topics = Proto.Topics.decode(bytes)
  if (topics instanceof Malformed) return topics
  return [...new Set(topics.names?.filter((name) => name !== "" && name.length <= MAX_NAME_BYTES))]
}

export const meshOf = (nodes: Mesh["nodes"], edges: Mesh["edges"]): Mesh => ({
  attributes: {},
  options: { type: "undirected", multi: false, allowSelfLoops: false },
  nodes,
  edges
})

export class Roster {
  /** The members that are online, in the order in which they appeared, starting with this node. */
  readonly peers = new Map<PeerId, Peer>()
  /** The peers that have joined each topic. */
  readonly members = new Map<string, Set<PeerId>>()
  private readonly changed: Set<PeerId>
  /**
   * The nodes that have been listed as online at some point in their current run. A node is first listed only when all
   * its presence records have arrived. Once in this set, it stays listed even while a later record is missing.
   */
  private readonly shown = new WeakSet<Listing>()
  /** For each unreachable peer that is still listed, the time at which it will be removed. */
  private readonly leaving = new Map<PeerId, number>()
  private isCutOff = false

  constructor(private readonly directory: Directory) {
    this.changed = directory.trackChanges()
    directory.follow()
  }

  get deadline(): number {
    let deadline = Number.POSITIVE_INFINITY
    for (const at of this.leaving.values()) deadline = Math.min(deadline, at)
    return deadline
  }

  /** Call this when the node will never hear of the others again. The next `update` removes them, with no grace period. */
  cutOff(): void {
    this.isCutOff = true
    for (const id of this.peers.keys()) this.changed.add(id)
  }

  /**
   * Updates the list of who is online from the latest presence data, and returns the resulting events. `touched` is
   * called for each node whose presence data or reachability changed, even if that caused no event.
   */
  update(now: number, touched?: (id: PeerId) => void): Array<PresenceEvent> {
    const events: Array<PresenceEvent> = []
    for (const [id, at] of this.leaving) if (at <= now) this.changed.add(id)
    for (const id of this.changed) {
      const before = this.peers.get(id)
      const listing = this.directory.get(id)
      const barred = this.isCutOff ? id !== this.directory.self : listing && this.directory.isBarred(listing)
      const peer = listing && !barred ? this.read(listing) : undefined
      if (peer === undefined && before !== undefined && !listing?.goodbye && !barred) {
        if (!this.leaving.has(id)) this.leaving.set(id, now + graceFor(listing))
        if ((this.leaving.get(id) ?? now) > now) continue
      }
      this.leaving.delete(id)
      this.replace(id, before, reuse(before, peer), events)
      touched?.(id)
    }
    if (this.changed.size > 0) this.changed.clear()
    return events
  }

  /** Returns every joined topic with its members, sorted so that the topic with the most members comes first. */
  topics(): Array<TopicMembers> {
    return [...this.members]
      .map(([topic, members]) => ({ topic, count: members.size, members: [...members] }))
      .sort((a, b) => b.count - a.count || (a.topic < b.topic ? -1 : 1))
  }

  mesh(): Mesh {
    const { directory } = this
    const mesh = meshOf([], [])
    for (const { id: source, reachable } of directory.all()) {
      if (!reachable) continue
      const self = source === directory.self
      // A relay is recognised by its presence state: it announces a state like any node, but with no data in it.
      const relay = (self || directory.has(source, STATE)) && directory.fact(source, STATE, parseJson) === undefined
      mesh.nodes.push({ key: source, attributes: { relay, self } })
      for (const { id: target, reachable } of directory.adjacent(source)) {
        if (reachable && source < target)
          mesh.edges.push({ key: `${source}-${target}`, source, target, undirected: true })
      }
    }
    return mesh
  }

  private read(listing: Listing): Peer | undefined {
    const { id } = listing
    if (id === this.directory.self && this.directory.isSpectator) return undefined
    if (!listing.reachable || !(listing.complete || this.shown.has(listing))) return undefined
    const state = this.directory.fact(id, STATE, parseJson)
    if (state === undefined) return undefined
    this.shown.add(listing)
    const topics = this.directory.fact(id, TOPICS, parseTopics)?.value ?? []
    const peer = { id, self: id === this.directory.self, state: state.value, topics }
    const grant = this.directory.grantOf(listing)
    return grant === undefined ? peer : { ...peer, user: grant.terms.user, info: grant.info }
  }

  private replace(id: PeerId, before: Peer | undefined, peer: Peer | undefined, events: Array<PresenceEvent>): void {
    if (peer === before) return
    if (peer !== undefined) {
      this.peers.set(id, peer)
      events.push({ _tag: before ? "Changed" : "Joined", peer })
    }
    if (peer?.topics !== before?.topics) this.retopic(id, before?.topics ?? [], peer?.topics ?? [], events)
    if (peer === undefined && before !== undefined) {
      this.peers.delete(id)
      events.push({ _tag: "Left", peer: before })
    }
  }

  private retopic(
    id: PeerId,
    before: ReadonlyArray<string>,
    after: ReadonlyArray<string>,
    events: Array<PresenceEvent>
  ): void {
    for (const topic of after.filter((topic) => !before.includes(topic))) {
      if (!this.members.has(topic)) events.push({ _tag: "TopicAppeared", topic })
      this.members.set(topic, (this.members.get(topic) ?? new Set<PeerId>()).add(id))
      events.push({ _tag: "TopicJoined", topic, id })
    }
    for (const topic of before.filter((topic) => !after.includes(topic))) {
      const members = this.members.get(topic)
      members?.delete(id)
      events.push({ _tag: "TopicLeft", topic, id })
      if (members?.size === 0 && this.members.delete(topic)) events.push({ _tag: "TopicDisappeared", topic })
    }
  }
}
