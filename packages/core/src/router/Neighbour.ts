import { Fifo } from "../base/Fifo.js"
import type { Remote } from "../link/Session.js"
import type { Link } from "../link/Transport.js"
import type { PeerId } from "../wire/Bytes.js"
import { type Item, MAX_BATCH_ITEMS } from "../wire/Proto.js"
import { dropped } from "./Events.js"
import type { Outputs } from "./Outputs.js"
import { Entry, type Store } from "./Store.js"

/** A batch is closed once it holds this much, so that lanes take turns often. */
export const BATCH_BYTES = 64 * 1024

/** A neighbour that asks for more answers than this without reading them is cut. */
const MAX_ITEMS_QUEUED = 500_000

/** Something to send. A function is asked at the last moment, so that it sends what is current. */
export type Parcel = Entry | Item | (() => Item | undefined)

/** Control goes first. Live traffic and fetched packets then alternate, so that neither starves the other. */
export type Lane = "control" | "live" | "bulk"

const sizeOf = (item: Item): number =>
  160 +
  (item.envelope?.packet?.length ?? 0) +
  18 * ((item.offer ?? item.ask)?.slots?.length ?? item.want?.bounds?.length ?? 0)

/** The router's side of one open link: who is there, and what waits to go to them. */
export class Neighbour {
  readonly id: PeerId
  /** Another link to the same node carries the traffic. */
  standby = false
  closed = false
  /** For a member of a bus, the way to all its members at once. What came from one of them has reached the others. */
  bus: Neighbour | undefined
  /** Bytes of live packets that wait here. */
  backlog = 0
  private readonly lanes: Record<Lane, Fifo<Parcel>> = { control: new Fifo(), live: new Fifo(), bulk: new Fifo() }
  private liveTurn = true
  private overrun = 0
  private origins: { readonly until: number; readonly names: Set<string> } | undefined

  constructor(
    readonly serial: number,
    readonly remote: Remote,
    readonly kind: NonNullable<Link["kind"]>,
    /** It dialled this node, and is not one of the operator's relays. */
    readonly stranger: boolean,
    private readonly store: Store,
    private readonly outputs: Pick<Outputs<unknown>, "events" | "ready" | "cuts">
  ) {
    this.id = remote.id
  }

  get waiting(): number {
    return this.lanes.control.length + this.lanes.live.length + this.lanes.bulk.length
  }

  send(lane: Lane, parcel: Parcel): void {
    if (this.closed) return
    if (parcel instanceof Entry) {
      parcel.queued++
      if (lane === "live") this.backlog += parcel.cost
    }
    this.lanes[lane].push(parcel)
    this.outputs.ready.add(this)
    if (this.waiting > MAX_ITEMS_QUEUED) this.cut("the neighbour does not read what it asked for")
  }

  /** Counts the origins and kept streams that a stranger brings in a minute, and cuts it beyond `max`. */
  mayBring(name: string, max: number, now: number): boolean {
    if (!this.stranger) return true
    if (this.origins === undefined || now >= this.origins.until)
      this.origins = { until: now + 60_000, names: new Set() }
    const { names } = this.origins
    if (names.size <= max && names.add(name).size <= max) return true
    this.cut(`the link brought more than maxOriginsPerLink (${max}) origins in a minute`)
    return false
  }

  cut(reason: string): void {
    this.outputs.cuts.set(this, reason)
  }

  /** The next batch for this link. It is empty if all that waited has become needless. */
  pull(now: number): Array<Item> {
    const items: Array<Item> = []
    let bytes = 0
    while (this.waiting > 0 && bytes < BATCH_BYTES && items.length < MAX_BATCH_ITEMS) {
      const item = this.next(this.nextLane(), now)
      if (item === undefined) continue
      items.push(item)
      bytes += sizeOf(item)
    }
    if (this.overrun > 0) {
      this.outputs.events.push(dropped("overrun", `the link was too slow for ${this.overrun} messages`, this.id))
      this.overrun = 0
    }
    if (this.waiting === 0) this.outputs.ready.delete(this)
    return items
  }

  close(): void {
    this.closed = true
    for (const lane of Object.values(this.lanes)) {
      for (let parcel = lane.shift(); parcel !== undefined; parcel = lane.shift()) {
        if (parcel instanceof Entry) this.store.release(parcel)
      }
    }
    this.outputs.ready.delete(this)
  }

  private nextLane(): Lane {
    if (this.lanes.control.length > 0) return "control"
    this.liveTurn = this.lanes.bulk.length === 0 || (this.lanes.live.length > 0 && !this.liveTurn)
    return this.liveTurn ? "live" : "bulk"
  }

  private next(lane: Lane, now: number): Item | undefined {
    const parcel = this.lanes[lane].shift()
    if (typeof parcel === "function") return parcel()
    if (!(parcel instanceof Entry)) return parcel
    const { packet, ttl } = parcel
    if (lane === "live") this.backlog -= parcel.cost
    this.store.release(parcel)
    if (lane === "live" && parcel.sources.includes(this.serial)) return undefined
    if (packet === undefined) {
      this.overrun += parcel.end - parcel.first
      return parcel.notice(this.remote, now)
    }
    const age = Math.floor(now - parcel.born)
    const fetched = lane === "bulk" || undefined
    const { bytes, signature } = packet
    return { envelope: { packet: bytes, signature, ttl, age: age > 0 ? age : undefined, fetched } }
  }
}
