/**
 * The mesh as the presence records describe it: a table for each node, and an edge for each link.
 *
 * An edge exists only while both its ends have a record of it. So nobody can claim a link to another node, and one end
 * is enough to take an edge away. The records that a vanished node leaves behind therefore cannot keep it reachable.
 * The exception is a spectator's link, of which the relay makes no record. The spectator's own graph makes do without.
 */
import type { PeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import { endOf, recordOf, STATE, type StoredRecord, Table } from "./Table.js"

/** Milliseconds for which an unreachable node's records are kept, so that they need not be sent again if it returns. */
const KEEP_LOST = 30_000

export class Graph {
  readonly own: Table
  readonly tables = new Map<PeerId, Table>()
  bytes = 0
  /** Goes up whenever an edge comes or goes, or a node's state record arrives, which says whether it is a relay. */
  shape = 0
  /**
   * The nodes whose records or reachability have changed. Unset until `Directory.trackChanges`, whose caller empties
   * it.
   */
  changed: Set<PeerId> | undefined
  /** Called with the two ends of each link that may have appeared or disappeared among the reachable nodes. */
  relinked: ((a: PeerId, b: PeerId) => void) | undefined
  /** Suspends expiry: an unreachable node's records do not expire if their `lostAt` is at or after this time. */
  keepSince: number = Number.POSITIVE_INFINITY
  /** The tables of the nodes that are unreachable, in the order in which they are to be forgotten. */
  private readonly lost = new Set<Table>()
  /** The tables that got a record since the last `update`. It may find them reachable, so they are not evicted yet. */
  private readonly arriving = new Set<Table>()
  /** The edges that have appeared since the last `update`. */
  private joined: Array<readonly [Table, Table]> = []
  /** The nodes whose path to this one (`Table.via`) has broken since the last `update`, which looks for another. */
  private readonly orphans = new Set<Table>()
  /** The longest round trip among the edges that have gone since the last `update`. */
  private brokenRoundTrip = 0
  /**
   * A cache for `nextHop`: the neighbour that leads to each node, through relays alone and through any nodes. It is
   * valid until `shape` changes.
   */
  private routes: { readonly shape: number; relays?: Map<PeerId, Table>; any?: Map<PeerId, Table> } | undefined

  constructor(
    id: PeerId,
    run: string,
    /** This node is a spectator, so its own word is enough for its links. */
    readonly isSpectator = false
  ) {
    this.own = new Table(id, run)
    this.own.reachable = this.own.spread = true
    this.tables.set(id, this.own)
  }

  *adjacent(table: Table): Generator<Table> {
    for (const { id, key } of table.links.values()) {
      const other = this.tables.get(id)
      if (other?.key === key && other !== table && other.links.has(table.key)) yield other
    }
  }

  /** Whether both are the current runs of their nodes, and each has a record of the link. */
  areLinked(a: Table, b: Table): boolean {
    return a.links.has(b.key) && b.links.has(a.key) && this.tables.get(a.id) === a && this.tables.get(b.id) === b
  }

  /** An empty table, in place of any that another run of the node had. */
  create(id: PeerId, run: string, now: number): Table {
    const old = this.tables.get(id)
    if (old !== undefined) this.remove(old)
    const table = new Table(id, run)
    this.tables.set(id, table)
    this.keep(table, now)
    this.assumeLink(table)
    if (this.areLinked(this.own, table)) this.joined.push([this.own, table])
    return table
  }

  /**
   * Adds a record to a node's table, and notes the links that it opens or closes. `from` is the `serial` of the link
   * that brought it, if any.
   */
  put(table: Table, packet: Packet, from: number | undefined): StoredRecord {
    this.bytes -= table.bytes
    const known = table.facts.has(STATE)
    const stored = table.put(packet, from, ({ id, key }, open) => {
      const other = this.tables.get(id)
      if (other !== undefined && table === this.own) this.assumeLink(other)
      if (other?.key !== key || !other.links.has(table.key)) return
      this.shape++
      this.relinked?.(table.id, id)
      if (!open) {
        this.brokenRoundTrip = Math.max(this.brokenRoundTrip, recordOf(packet).roundTrip ?? 0)
        if (table.via === other) this.orphans.add(table)
        if (other.via === table) this.orphans.add(other)
        return
      }
      this.joined.push([table, other])
      table.goodbye = other.goodbye = false
    })
    this.bytes += table.bytes
    this.arriving.add(table)
    if (known !== table.facts.has(STATE)) this.shape++
    this.changed?.add(table.id)
    const record = recordOf(packet)
    const end = record.goodbye && table.reachable ? endOf(record) : undefined
    const leaver = end && this.tables.get(end.id)
    if (leaver !== undefined && leaver.key === end?.key) {
      leaver.goodbye = true
      this.changed?.add(leaver.id)
    }
    return stored
  }

  /** Starts the wait before an unreachable table is forgotten, or starts it anew. */
  keep(table: Table, now: number): void {
    if (table.reachable) return
    table.lostAt = now
    this.lost.delete(table)
    this.lost.add(table)
  }

  /**
   * Brings `reachable` up to date, and returns the tables that have become so. The `via` of the reachable tables form a
   * spanning tree, so a lost edge costs a search of the branch behind it, and of nothing else.
   */
  update(now: number): Array<Table> {
    const arrived: Array<Table> = []
    if (this.orphans.size + this.joined.length > 0) {
      const { orphans, joined } = this
      for (const table of orphans) {
        table.via = undefined
        for (const other of this.adjacent(table)) {
          if (other.via === table) orphans.add(other)
          else joined.push([table, other])
        }
      }
      const isRooted = (table: Table): boolean => table === this.own || table.via !== undefined
      // The list grows as it is read, so this is a search in breadth.
      for (const [a, b] of joined) {
        if (isRooted(a) === isRooted(b) || !this.areLinked(a, b)) continue
        const [parent, table] = isRooted(a) ? [a, b] : [b, a]
        table.via = parent
        if (!table.reachable) arrived.push(table)
        this.setReachable(table, true, now)
        for (const other of this.adjacent(table)) if (!isRooted(other)) joined.push([table, other])
      }
      for (const table of orphans) this.setReachable(table, isRooted(table), now)
      orphans.clear()
      this.joined = []
    }
    this.brokenRoundTrip = 0
    if (this.arriving.size > 0) this.arriving.clear()
    while (this.deadline <= now) this.forgetOldest()
    return arrived
  }

  get deadline(): number {
    const [oldest] = this.lost
    return oldest !== undefined && oldest.lostAt < this.keepSince ? oldest.lostAt + KEEP_LOST : Number.POSITIVE_INFINITY
  }

  /**
   * Forgets the node that has been unreachable longest. Returns false if there is none, or if it has just got a record
   * and so may prove reachable.
   */
  forgetOldest(): boolean {
    const [oldest] = this.lost
    if (oldest === undefined || this.arriving.has(oldest)) return false
    this.remove(oldest)
    return true
  }

  /** Forgets the unreachable nodes for which `isOver` holds, except those whose records may be on their way. */
  shed(isOver: (table: Table) => boolean): void {
    for (const table of this.lost) {
      if (table.lostAt < this.keepSince && !this.arriving.has(table) && isOver(table)) this.remove(table)
    }
  }

  /**
   * The neighbour on a shortest path to a node, among those that pass `through` relays alone or any nodes. By default
   * relays are preferred, since a member may be on a slow line.
   */
  nextHop(id: PeerId, through?: "relays" | "any"): Table | undefined {
    if (through === undefined) return this.nextHop(id, "relays") ?? this.nextHop(id, "any")
    if (this.routes?.shape !== this.shape) this.routes = { shape: this.shape }
    let hops = this.routes[through]
    if (hops === undefined) {
      hops = this.routes[through] = new Map<PeerId, Table>()
      const reached = new Set([this.own])
      for (const table of reached) {
        for (const other of this.adjacent(table)) {
          // A path through relays must begin with a relay, so a direct link to a member does not count.
          if (through === "relays" && table === this.own && !other.isRelay) continue
          if (other !== this.own && !hops.has(other.id)) hops.set(other.id, hops.get(table.id) ?? other)
          if (through === "any" || other.isRelay) reached.add(other)
        }
      }
    }
    return hops.get(id)
  }

  search(start: Table, admits: (table: Table) => boolean): Set<Table> {
    const reached = new Set([start])
    for (const table of reached) for (const other of this.adjacent(table)) if (admits(other)) reached.add(other)
    return reached
  }

  /** If this spectator has a link to the node of that table, adds the other end of the link, which the node will not state. */
  private assumeLink(table: Table): void {
    const { id, key, links } = this.own
    if (this.isSpectator && links.has(table.key)) table.links.set(key, { id, key, slots: 1 })
  }

  private setReachable(table: Table, reachable: boolean, now: number): void {
    if (table.reachable === reachable) return
    table.reachable = reachable
    if (this.relinked) for (const other of this.adjacent(table)) this.relinked(table.id, other.id)
    table.roundTrip = this.brokenRoundTrip
    this.changed?.add(table.id)
    if (reachable) this.lost.delete(table)
    else this.keep(table, now)
  }

  private remove(table: Table): void {
    for (const other of this.adjacent(table)) {
      this.relinked?.(table.id, other.id)
      if (other.via === table) this.orphans.add(other)
    }
    this.orphans.delete(table)
    this.tables.delete(table.id)
    this.lost.delete(table)
    this.bytes -= table.bytes
    this.changed?.add(table.id)
    table.via = undefined
    if (table.reachable) this.shape++
    table.reachable = false
  }
}
