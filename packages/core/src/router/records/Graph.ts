/**
 * The network as the presence records describe it: a `Table` of records for each node, and an edge for each link.
 *
 * An edge exists only while the nodes at both ends have a record of the link. So no node can claim a link on its own,
 * and either end can remove the edge. The records that a vanished node leaves behind therefore cannot keep it
 * reachable.
 *
 * The exception is the link of a listen-only client (spectator), of which the relay makes no record. In the spectator's
 * own graph, the spectator's record is enough.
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
  /**
   * A version number for caches of routes. It goes up whenever a link appears or disappears, and when a node's first
   * state record arrives, since that record says whether the node is a relay.
   */
  shape = 0
  /**
   * The nodes whose presence records or reachability have changed. Unset until someone calls `Directory.trackChanges`.
   * That caller is responsible for emptying the set.
   */
  changed: Set<PeerId> | undefined
  /**
   * Called when a link between reachable nodes may have appeared or disappeared. `a` and `b` are the nodes at its ends.
   */
  relinked: ((a: PeerId, b: PeerId) => void) | undefined
  /**
   * Suspends the expiry of unreachable nodes' records: a node's records do not expire if its `lostAt` (normally when it
   * became unreachable) is at or after this time. While this is infinity, no expiry is suspended.
   */
  keepSince: number = Number.POSITIVE_INFINITY
  /** The records of each unreachable node, in the order in which the nodes are to be forgotten. */
  private readonly lost = new Set<Table>()
  /**
   * The nodes for which a record has arrived since the last `update`. The next `update` may find that they are
   * reachable, so they are not evicted yet.
   */
  private readonly arriving = new Set<Table>()
  /** The edges that have appeared since the last `update`. */
  private joined: Array<readonly [Table, Table]> = []
  /**
   * The nodes whose path to the local node has broken since the last `update`. The next `update` looks for new paths.
   */
  private readonly orphans = new Set<Table>()
  /** The longest round-trip time, in milliseconds, among the links that have closed since the last `update`. */
  private brokenRoundTrip = 0
  /**
   * A routing cache for `nextHop`: for each destination, the neighbour to send to. `relays` has the paths that pass
   * only through relays, and `any` has the paths through any nodes. It is valid until the graph's `shape` counter
   * changes.
   */
  private routes: { readonly shape: number; relays?: Map<PeerId, Table>; any?: Map<PeerId, Table> } | undefined

  constructor(
    id: PeerId,
    run: string,
    /**
     * True if this node is a spectator, a client that only listens. A link normally counts only if the nodes at both
     * ends announce it. Relays do not announce links to spectators, so a spectator's own record of a link is enough.
     */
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

  /**
   * Whether two nodes are linked: each has a record of the link, and neither node's records date from before a restart.
   */
  areLinked(a: Table, b: Table): boolean {
    return a.links.has(b.key) && b.links.has(a.key) && this.tables.get(a.id) === a && this.tables.get(b.id) === b
  }

  /**
   * Creates an empty set of records for a node. It replaces any records from another instance of the node, such as the
   * instance before a restart.
   */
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
   * Stores one of a node's presence records, and notes the links that the record opens or closes. `from` is the serial
   * number of the link that brought the record, if any.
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

  /** Starts or restarts the timeout after which an unreachable node's records are forgotten. */
  keep(table: Table, now: number): void {
    if (table.reachable) return
    table.lostAt = now
    this.lost.delete(table)
    this.lost.add(table)
  }

  /**
   * Works out which nodes are reachable, and returns those that have just become reachable. Each reachable node points
   * (`via`) to the next node on its path to this node. The pointers form a spanning tree, so when a link is lost, only
   * the branch behind that link has to be searched.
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
      // The loop appends to `joined` while it iterates, which makes this a breadth-first search.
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
   * Forgets the node that has been unreachable longest. Returns false, and forgets nothing, if no node is unreachable,
   * or if a record of that node has just arrived and may make it reachable.
   */
  forgetOldest(): boolean {
    const [oldest] = this.lost
    if (oldest === undefined || this.arriving.has(oldest)) return false
    this.remove(oldest)
    return true
  }

  /**
   * Forgets the unreachable nodes for which `isOver` is true, except nodes for which more records may be about to
   * arrive.
   */
  shed(isOver: (table: Table) => boolean): void {
    for (const table of this.lost) {
      if (table.lostAt < this.keepSince && !this.arriving.has(table) && isOver(table)) this.remove(table)
    }
  }

  /**
   * The neighbour that is the first hop on a shortest path to the node `id`. `through` says whether the path may pass
   * only through relays, or through any nodes. By default relays are tried first, since a member may have a slow
   * connection.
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
          // When only paths through relays are wanted, skip this node's direct links to members.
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

  /**
   * If this node is a listen-only client (spectator) with a link to the node that `table` describes, adds that link to
   * `table`. This is needed because a relay publishes no record of its links to spectators.
   */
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
