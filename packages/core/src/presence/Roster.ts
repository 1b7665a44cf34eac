/**
 * Who is online, worked out from the records with no IO. A member is online while it is reachable in the graph, and for
 * a moment after, unless it said goodbye. It appears only once all its records are here, so never without its state.
 */
import { Malformed } from "../base/Errors.js"
import { reuse } from "../base/Reuse.js"
import { STATE } from "../router/records/OwnRecords.js"
import type { Records } from "../router/records/Records.js"
import type { Table } from "../router/records/Table.js"
import { fromUtf8, type PeerId } from "../wire/Bytes.js"
import { MAX_NAME_BYTES, type Packet } from "../wire/Packet.js"
import * as Proto from "../wire/Proto.js"
import type { Mesh, Peer, PresenceEvent, TopicMembers } from "./Peer.js"

export const TOPICS = "topics"
export const MAX_STATE_BYTES = 16 * 1024

/** Long enough for a redial and its handshake, and short enough to put a killed process off the roster in 2 seconds. */
export const GRACE = 1500

export interface RosterHost {
  /** A record's data in the clear, or nothing if it was not sealed for this room. */
  readonly reveal: (packet: Packet) => Uint8Array | undefined
  readonly invalid: (id: PeerId, what: string) => void
}

export const parseJson = (bytes: Uint8Array): unknown => {
  if (bytes.length > MAX_STATE_BYTES) return new Malformed({ message: `it is over ${MAX_STATE_BYTES} bytes` })
  try {
    return bytes.length === 0 ? undefined : JSON.parse(fromUtf8(bytes))
  } catch {
    return new Malformed({ message: "it is not JSON" })
  }
}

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
  /** In the order of arrival, this node first. */
  readonly peers = new Map<PeerId, Peer>()
  readonly members = new Map<string, Set<PeerId>>()
  private readonly changed: Set<PeerId>
  private readonly shown = new WeakSet<Table>()
  /** When each peer in its grace period goes, soonest first. */
  private readonly leaving = new Map<PeerId, number>()
  private readonly parsed = new WeakMap<object, { readonly value: unknown } | undefined>()

  constructor(
    private readonly records: Records,
    private readonly host: RosterHost
  ) {
    this.changed = new Set(records.graph.tables.keys())
    records.graph.changed = this.changed
    records.follow()
  }

  get deadline(): number {
    for (const at of this.leaving.values()) return at
    return Number.POSITIVE_INFINITY
  }

  /** Sets a fact about this node. It shows here at the next `update`, however long the throttle holds it back. */
  set(name: string, data: Uint8Array): void {
    this.records.own.set(name, data)
    this.changed.add(this.records.graph.own.id)
  }

  /** Takes in what has changed in the records, and returns what that meant. `touched` hears of every peer looked at. */
  update(now: number, touched?: (id: PeerId) => void): Array<PresenceEvent> {
    const events: Array<PresenceEvent> = []
    for (const [id, at] of this.leaving) {
      if (at > now) break
      this.changed.add(id)
    }
    for (const id of this.changed) {
      const before = this.peers.get(id)
      const table = this.records.graph.tables.get(id)
      const peer = table && this.read(table)
      if (peer === undefined && before !== undefined && !table?.goodbye) {
        if (!this.leaving.has(id)) this.leaving.set(id, now + GRACE)
        if ((this.leaving.get(id) ?? now) > now) continue
      }
      this.leaving.delete(id)
      this.replace(id, before, reuse(before, peer), events)
      touched?.(id)
    }
    this.changed.clear()
    return events
  }

  /** A fact about a node, parsed once per version. Nothing if it has no such record, or none that this room can read. */
  fact<A>(
    table: Table,
    name: string,
    parse: (bytes: Uint8Array) => A | Malformed
  ): { readonly value: A | undefined } | undefined {
    const source = table === this.records.graph.own ? this.records.own.get(name) : table.facts.get(name)
    if (source === undefined) return undefined
    if (!this.parsed.has(source)) {
      const bytes = "fields" in source ? source.fields.data && this.host.reveal(source) : source
      const value = bytes && parse(bytes)
      if (value instanceof Malformed) this.host.invalid(table.id, `its ${name} record cannot be read: ${value.message}`)
      this.parsed.set(source, bytes && { value: value instanceof Malformed ? undefined : value })
    }
    // A name is always read with the same parser.
    return this.parsed.get(source) as { readonly value: A | undefined } | undefined
  }

  /** The most members first. */
  topics(): Array<TopicMembers> {
    return [...this.members]
      .map(([topic, members]) => ({ topic, count: members.size, members: [...members] }))
      .sort((a, b) => b.count - a.count || (a.topic < b.topic ? -1 : 1))
  }

  mesh(): Mesh {
    const { graph } = this.records
    const mesh = meshOf([], [])
    for (const table of graph.tables.values()) {
      if (!table.reachable) continue
      const relay = (table === graph.own || table.facts.has(STATE)) && this.fact(table, STATE, parseJson) === undefined
      const source = table.id
      mesh.nodes.push({ key: source, attributes: { relay, self: table === graph.own } })
      for (const { id: target, reachable } of graph.adjacent(table)) {
        if (reachable && source < target)
          mesh.edges.push({ key: `${source}-${target}`, source, target, undirected: true })
      }
    }
    return mesh
  }

  private read(table: Table): Peer | undefined {
    if (!table.reachable || !(table.complete || this.shown.has(table))) return undefined
    const state = this.fact(table, STATE, parseJson)
    if (state === undefined) return undefined
    this.shown.add(table)
    const topics = this.fact(table, TOPICS, parseTopics)?.value ?? []
    return { id: table.id, self: table === this.records.graph.own, state: state.value, topics }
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
