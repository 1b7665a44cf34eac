/** The presence records as a service sees them: who is in the graph, and the named facts that each node states. */
import { Malformed } from "../base/Errors.js"
import type { Time } from "../base/Time.js"
import type { Grants } from "../router/access/Grants.js"
import { audienceOf } from "../router/records/Audience.js"
import type { Records } from "../router/records/Records.js"
import { type End, PORT, STATE, type Table } from "../router/records/Table.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Grant } from "../wire/Grant.js"
import type { Packet } from "../wire/Packet.js"

export { PORT, STATE }

/** One node in the presence graph, from its start to its stop. A node that restarts gets a new object. */
export type Listing = Readonly<
  Pick<Table, "id" | "run" | "isRelay" | "reachable" | "complete" | "goodbye" | "roundTrip">
>

export interface DirectoryHost {
  readonly grants: Grants
  readonly time: Time
  /** A record's data in the clear, or nothing if it was not sealed for this room. */
  readonly reveal: (packet: Packet) => Uint8Array | undefined
  /** Called for a record that does not parse, once for each version of it. */
  readonly invalid: (id: PeerId, what: string) => void
}

interface Parsed {
  readonly source: object
  readonly fact: { readonly value: unknown } | undefined
}

export class Directory {
  readonly self: PeerId
  /**
   * A cache of each node's parsed records, by name. Each remembers the packet or bytes that it was parsed from, so that
   * a new version is parsed again.
   */
  private readonly parsed = new WeakMap<Table, Map<string, Parsed>>()

  constructor(
    private readonly records: Records,
    private readonly host: DirectoryHost
  ) {
    this.self = records.graph.own.id
  }

  /** Asks the neighbours for the room's records. A node with one link gets none until a service calls this. */
  follow(): void {
    this.records.follow()
  }

  /** Whether a neighbour has handed over all the records that it had. */
  get synced(): boolean {
    return this.records.synced
  }

  /** Whether that neighbour has. */
  isSyncedWith(id: PeerId): boolean {
    return this.records.isSyncedWith(id)
  }

  /** Has a relay's clients wait for the end of their first roster for as long as `isWarmingUp` holds. */
  holdRostersWhile(isWarmingUp: () => boolean): void {
    this.records.isWarmingUp = isWarmingUp
  }

  /** Whether this node is a spectator, and so is on nobody's roster. */
  get isSpectator(): boolean {
    return this.records.graph.isSpectator
  }

  /** How many spectators a node says that it has. It is 0 unless the node is a relay that can be reached. */
  audienceOf(id: PeerId): number {
    return audienceOf(this.records.graph.tables.get(id))
  }

  /** A number that changes whenever the graph's nodes or edges do. */
  get shape(): number {
    return this.records.graph.shape
  }

  /** The set to which each node is added when its records or its reachability change. Its one reader empties it. */
  trackChanges(): Set<PeerId> {
    const { graph } = this.records
    graph.changed = new Set(graph.tables.keys())
    return graph.changed
  }

  /** Calls `listener`, in mid-turn, with each pair of nodes for which `areLinked` may have changed. */
  trackEdges(listener: (a: PeerId, b: PeerId) => void): void {
    this.records.graph.relinked = listener
  }

  /** Whether two nodes are reachable, and share an edge. */
  areLinked(a: PeerId, b: PeerId): boolean {
    const { graph } = this.records
    const [one, other] = [graph.tables.get(a), graph.tables.get(b)]
    return one?.reachable === true && other?.reachable === true && graph.areLinked(one, other)
  }

  get(id: PeerId): Listing | undefined {
    return this.records.graph.tables.get(id)
  }

  all(): Iterable<Listing> {
    return this.records.graph.tables.values()
  }

  /** The grant (a relay's signed statement of the user and their rights) for this node, if the room has logins. */
  grantOf({ id, run }: Listing): Grant | undefined {
    const { grants } = this.host
    return grants.guard === undefined ? undefined : grants.ofRun(id, run)
  }

  /** Whether the room has logins, and another node's access has ended or never began. */
  isBarred(listing: Listing): boolean {
    const { grants, time } = this.host
    return grants.guard !== undefined && listing.id !== this.self && !grants.isLive(this.grantOf(listing), time.now())
  }

  /** The nodes that share an edge with the node `id`. */
  adjacent(id: PeerId): Iterable<Listing> {
    const table = this.records.graph.tables.get(id)
    return table === undefined ? [] : this.records.graph.adjacent(table)
  }

  /** The far ends of the links that a node says it has, also those that tell the room nothing of themselves. */
  linksOf(id: PeerId): Iterable<End> {
    return this.records.graph.tables.get(id)?.links.values() ?? []
  }

  /** The nodes that this one reaches by a path with no relay on it, itself among them. */
  withoutRelays(): Set<PeerId> {
    const { graph } = this.records
    // Until a node's state record has come, it may yet prove to be a relay.
    const reached = graph.search(graph.own, (table) => table.facts.has(STATE) && !table.isRelay)
    return new Set(Array.from(reached, ({ id }) => id))
  }

  /**
   * Sets a named value that this node tells the room, or withdraws it if `data` is undefined. It shows locally at once,
   * even while `stateInterval` delays sending it.
   */
  set(name: string, data: Uint8Array | undefined): void {
    if (data === undefined) this.records.own.remove(name)
    else this.records.own.set(name, data)
    this.records.graph.changed?.add(this.self)
  }

  /** Whether a node's record of that name has arrived, readable or not. */
  has(id: PeerId, name: string): boolean {
    return this.records.graph.tables.get(id)?.facts.has(name) === true
  }

  /**
   * The named value that a node has told the room, parsed once per version. Nothing if the node has no such record, or
   * none that this room can read. If the record does not parse, `value` is undefined.
   */
  fact<A>(
    id: PeerId,
    name: string,
    parse: (bytes: Uint8Array) => A | Malformed
  ): { readonly value: A | undefined } | undefined {
    const { own, graph } = this.records
    const table = graph.tables.get(id)
    const source = id === this.self ? own.get(name) : table?.facts.get(name)
    if (table === undefined) return undefined
    if (source === undefined) return void this.parsed.get(table)?.delete(name)
    const facts = this.parsed.get(table) ?? new Map<string, Parsed>()
    if (facts.size === 0) this.parsed.set(table, facts)
    if (facts.get(name)?.source !== source) {
      const bytes = "fields" in source ? source.fields.data && this.host.reveal(source) : source
      const value = bytes && parse(bytes)
      if (value instanceof Malformed) this.host.invalid(id, `its ${name} record cannot be read: ${value.message}`)
      facts.set(name, { source, fact: bytes && { value: value instanceof Malformed ? undefined : value } })
    }
    // A name is always read with the same parser.
    return facts.get(name)?.fact as { readonly value: A | undefined } | undefined
  }
}
