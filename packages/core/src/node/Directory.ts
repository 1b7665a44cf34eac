/**
 * A service's view of the room's presence data: which nodes exist, how they are linked, and the named values that each
 * node has announced, such as its state.
 */
import { Malformed } from "../base/Errors.js"
import type { Time } from "../base/Time.js"
import type { Grants } from "../router/access/Grants.js"
import { audienceOf } from "../router/records/Audience.js"
import type { Records } from "../router/records/Records.js"
import { type End, PORT, STATE, type Table, type Version } from "../router/records/Table.js"
import type { PeerId } from "../wire/Bytes.js"
import type { Grant } from "../wire/Grant.js"
import { decodeTrusted, type Packet } from "../wire/Packet.js"

export { PORT, STATE }

/**
 * What the room's presence data says about one node. It covers one life of that node, from start to stop, so a node
 * that restarts gets a new `Listing`.
 */
export type Listing = Readonly<
  Pick<Table, "id" | "run" | "isRelay" | "reachable" | "complete" | "goodbye" | "roundTrip">
>

export interface DirectoryHost {
  readonly grants: Grants
  readonly time: Time
  /** Decrypts the data of a presence packet. Returns undefined if the data was not encrypted with this room's key. */
  readonly reveal: (packet: Packet) => Uint8Array | undefined
  /**
   * Called when a value that the node `id` has announced cannot be parsed. It is called once per version of the value.
   */
  readonly invalid: (id: PeerId, what: string) => void
}

interface Parsed {
  readonly source: object
  readonly fact: { readonly value: unknown } | undefined
}

export class Directory {
  readonly self: PeerId
  /**
   * For each node, a cache of the values that it has announced, parsed and keyed by name. Each entry remembers the
   * packet or bytes that it was parsed from, so that a newer version of the value can be detected and parsed.
   */
  private readonly parsed = new WeakMap<Table, Map<string, Parsed>>()

  constructor(
    private readonly records: Records,
    private readonly host: DirectoryHost
  ) {
    this.self = records.graph.own.id
  }

  /**
   * Asks this node's neighbours to send it the room's presence data, now and as the data changes. A node with only one
   * link gets no presence data until a service calls this.
   */
  follow(): void {
    this.records.follow()
  }

  /** Whether the initial sync of presence is complete: some neighbour has sent all the presence data that it had. */
  get synced(): boolean {
    return this.records.synced
  }

  /** Whether the neighbour `id` has finished its initial sync, in which it sends this node all its presence data. */
  isSyncedWith(id: PeerId): boolean {
    return this.records.isSyncedWith(id)
  }

  /**
   * For a relay: while `isWarmingUp` returns true, new clients are not told that their list of online members is
   * complete. This gives other relays time to report who is in the room.
   */
  holdRostersWhile(isWarmingUp: () => boolean): void {
    this.records.isWarmingUp = isWarmingUp
  }

  /** Whether this node is a spectator, which only listens and is not listed among the online members. */
  get isSpectator(): boolean {
    return this.records.graph.isSpectator
  }

  /**
   * How many spectators (clients that only listen) the node `id` reports. It is 0 unless that node is a reachable
   * relay.
   */
  audienceOf(id: PeerId): number {
    return audienceOf(this.records.graph.tables.get(id))
  }

  /** A version number of the room's topology. It changes whenever a node or a link is added or removed. */
  get shape(): number {
    return this.records.graph.shape
  }

  /**
   * Returns a set of node ids that keeps being updated: an id is added whenever that node's presence data or
   * reachability changes. Only one caller may use this method, and it must empty the set as it handles the changes.
   */
  trackChanges(): Set<PeerId> {
    const { graph } = this.records
    graph.changed = new Set(graph.tables.keys())
    return graph.changed
  }

  /**
   * Calls `listener` with each pair of nodes whose link may have appeared or disappeared. The calls come while the node
   * is still processing its input, so the topology may be only partly updated.
   */
  trackEdges(listener: (a: PeerId, b: PeerId) => void): void {
    this.records.graph.relinked = listener
  }

  /** Whether both nodes are reachable, and each has announced a link to the other. */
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

  /**
   * Returns the given node's grant, in which a relay has signed who the node's user is and what rights the node has.
   * Returns undefined if no grant is known, or if the room has no logins.
   */
  grantOf({ id, run }: Listing): Grant | undefined {
    const { grants } = this.host
    return grants.guard === undefined ? undefined : grants.ofRun(id, run)
  }

  /**
   * Whether the given node lacks valid access to a room with logins, because its access has ended or was never granted.
   * It is always false for this node itself, and in a room without logins.
   */
  isBarred(listing: Listing): boolean {
    const { grants, time } = this.host
    return grants.guard !== undefined && listing.id !== this.self && !grants.isLive(this.grantOf(listing), time.now())
  }

  /** The nodes that are linked to the node `id`, according to the presence data of both ends. */
  adjacent(id: PeerId): Iterable<Listing> {
    const table = this.records.graph.tables.get(id)
    return table === undefined ? [] : this.records.graph.adjacent(table)
  }

  /**
   * The peers to which the node `id` says that it is linked, including peers that announce no presence data themselves.
   */
  linksOf(id: PeerId): Iterable<End> {
    return this.records.graph.tables.get(id)?.links.values() ?? []
  }

  /** This node, and all the nodes that it can reach without going through a relay. */
  withoutRelays(): Set<PeerId> {
    const { graph } = this.records
    // Skip relays. Also skip nodes whose presence state has not arrived yet, because only that state tells us whether a
    // node is a relay.
    const reached = graph.search(graph.own, (table) => table.facts.has(STATE) && !table.isRelay)
    return new Set(Array.from(reached, ({ id }) => id))
  }

  /**
   * Sets a named value that this node announces to the room, or withdraws the value if `data` is undefined. Local
   * readers see the change at once, even if the rate limit `stateInterval` delays sending it.
   */
  set(name: string, data: Uint8Array | undefined): void {
    if (data === undefined) this.records.own.remove(name)
    else this.records.own.set(name, data)
    this.records.graph.changed?.add(this.self)
  }

  /** Whether the node `id` has announced a value with this name, even if the value cannot be decrypted or parsed. */
  has(id: PeerId, name: string): boolean {
    return this.records.graph.tables.get(id)?.facts.has(name) === true
  }

  /**
   * Returns the value that the node `id` has announced under `name`. The parsed value is cached until that node
   * announces a new one. The result is undefined if there is no such value or it cannot be decrypted, and
   * `{ value: undefined }` if parsing fails.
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
      const bytes = "number" in source ? this.dataOf(source) : source
      const value = bytes && parse(bytes)
      if (value instanceof Malformed) this.host.invalid(id, `its ${name} record cannot be read: ${value.message}`)
      facts.set(name, { source, fact: bytes && { value: value instanceof Malformed ? undefined : value } })
    }
    // The cast is safe because callers always pass the same `parse` function for the same name.
    return facts.get(name)?.fact as { readonly value: A | undefined } | undefined
  }

  private dataOf(version: Version): Uint8Array | undefined {
    return version.dataBytes === undefined ? undefined : this.host.reveal(decodeTrusted(version))
  }
}
