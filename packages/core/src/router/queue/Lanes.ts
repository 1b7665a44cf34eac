/**
 * Everything that waits to be sent on one link, in several queues ("lanes") that are served in rotation.
 *
 * Order is kept within a lane, but not between lanes. Each stream has its own lane. There is also a lane for presence,
 * one for the notices that say which messages this node has, and one for the packets that the neighbour asked for. No
 * lane waits for another lane's backlog.
 *
 * A batch is filled first from the lane for control messages, then from lanes that were empty until now, and then from
 * lanes with a backlog, in rotation. The items of a batch go out in the order in which they were queued, so a link that
 * keeps up reorders nothing.
 */
import { Fifo } from "../../base/Fifo.js"
import type { Pace } from "../../link/Session.js"
import { type Item, MAX_BATCH_ITEMS, sizeOf } from "../../wire/Proto.js"
import { CONTROL, isOwn } from "./Lane.js"
import { Slicer, type Slicing } from "./Slicer.js"
import { Entry } from "./Store.js"

/**
 * Something queued for a link. If it is a function, it is called just before sending, so that the item that it returns
 * is up to date.
 */
export type Parcel = Entry | Item | (() => Item | undefined)

interface Queued {
  readonly parcel: Parcel
  readonly serial: number
  readonly at: number
}

interface Lane {
  readonly name: string
  readonly queue: Fifo<Queued>
  /** The memory that the packets in this queue take, in bytes, including a fixed overhead for each packet. */
  bytes: number
  /** Set while the packet at the head of the queue is being sent in pieces, because it is large. */
  slicing: Slicing | undefined
}

interface Batch extends Pace {
  readonly now: number
  readonly picked: Array<{ readonly item: Item; readonly serial: number }>
  room: number
}

const costOf = (parcel: Parcel): number => (parcel instanceof Entry ? parcel.cost : 0)

const isFull = ({ room, picked }: Batch): boolean => room <= 0 || picked.length >= MAX_BATCH_ITEMS

const isSliced = (packet: Uint8Array | undefined, { slices, batchBytes }: Pace): boolean =>
  slices && (packet?.length ?? 0) > 2 * batchBytes

export class Lanes {
  /** How many items are waiting, in all of the link's queues together. */
  length = 0
  /** The memory that all the queued packets take, in bytes, including a fixed overhead for each packet. */
  bytes = 0
  /** How many of the queued bytes belong to packets that this node published. */
  ownBytes = 0
  /**
   * The queues that are not empty, by name. Every queue except the control queue is also in one of the next two lists:
   * `fresh` until it has been served once, and `backlogged` after that. The map is dropped whenever all queues are
   * empty, so that an idle link does not keep it.
   */
  private lanes: Map<string, Lane> | undefined
  private readonly fresh = new Fifo<Lane>()
  private readonly backlogged = new Fifo<Lane>()
  /**
   * True if the last batch filled up before the queues with a backlog were served. Those queues then go first in the
   * next batch.
   */
  private starved = false
  private serials = 0
  private slicer: Slicer | undefined
  /**
   * A fast path: when a single packet is all that waits for the link, it is held here and no queue is created for it.
   * On a link that keeps up, most packets leave before the next packet comes.
   */
  private lone: Entry | undefined

  constructor(
    /**
     * Turns a queued packet into the item to send. Returns `undefined` if nothing needs to be sent for the packet any
     * more. `next` is what follows the packet in its queue.
     */
    private readonly itemOf: (entry: Entry, lane: string, next: Parcel | undefined, now: number) => Item | undefined
  ) {}

  get names(): Iterable<string> {
    return this.lone ? [this.lone.lane] : (this.lanes?.keys() ?? [])
  }

  has(name: string): boolean {
    return this.lone?.lane === name || this.lanes?.has(name) === true
  }

  /** How many bytes wait in the named queue, and when the packet at its head was published. */
  backlog(name: string): { readonly bytes: number; readonly since: number } | undefined {
    if (this.lone?.lane === name) return { bytes: this.lone.cost, since: this.lone.born }
    const lane = this.lanes?.get(name)
    return lane && { bytes: lane.bytes, since: lane.queue.peek()?.at ?? 0 }
  }

  push(name: string, parcel: Parcel): void {
    if (this.length === 0 && parcel instanceof Entry && parcel.lane === name) this.lone = parcel
    else {
      this.fileLone()
      this.file(name, parcel)
    }
    this.count(name, parcel, 1)
  }

  /** Takes the next batch to send. It can be empty, if everything that was queued turned out to be no longer needed. */
  pull(pace: Pace, now: number): Array<Item> {
    const { lone } = this
    if (lone !== undefined && !isSliced(lone.packet?.bytes, pace)) {
      this.lone = undefined
      this.starved = false
      this.count(lone.lane, lone, -1)
      const item = this.itemOf(lone, lone.lane, undefined, now)
      return item === undefined ? [] : [item]
    }
    this.fileLone()
    const { batchBytes, slices } = pace
    const batch: Batch = { batchBytes, slices, now, picked: [], room: batchBytes }
    const control = this.lanes?.get(CONTROL)
    if (control !== undefined) this.serve(control, batch)
    if (this.starved) this.rotate(this.backlogged, batch)
    this.rotate(this.fresh, batch)
    this.starved = !this.starved && isFull(batch) && this.backlogged.length > 1
    this.rotate(this.backlogged, batch)
    this.slicer?.endBatch()
    if (batch.picked.length > 1) batch.picked.sort((a, b) => a.serial - b.serial)
    return batch.picked.map(({ item }) => item)
  }

  /** Empties every queue, and yields the queued packets, except those that have been partly sent. */
  *clear(): Generator<Entry> {
    this.fileLone()
    for (const lane of this.lanes?.values() ?? []) {
      if (lane.slicing !== undefined) this.shift(lane)
      for (let parcel = this.shift(lane); parcel !== undefined; parcel = this.shift(lane)) {
        if (parcel instanceof Entry) yield parcel
      }
    }
    this.lanes = undefined
  }

  private file(name: string, parcel: Parcel): void {
    this.lanes ??= new Map()
    let lane = this.lanes.get(name)
    if (lane === undefined) {
      lane = { name, queue: new Fifo(), bytes: 0, slicing: undefined }
      this.lanes.set(name, lane)
      if (name !== CONTROL) this.fresh.push(lane)
    }
    lane.queue.push({ parcel, serial: this.serials++, at: parcel instanceof Entry ? parcel.born : 0 })
    lane.bytes += costOf(parcel)
  }

  private fileLone(): void {
    if (this.lone !== undefined) this.file(this.lone.lane, this.lone)
    this.lone = undefined
  }

  private rotate(rotation: Fifo<Lane>, batch: Batch): void {
    for (let turns = rotation.length; turns > 0 && !isFull(batch); turns--) {
      const lane = rotation.shift()
      if (lane !== undefined && this.serve(lane, batch)) this.backlogged.push(lane)
    }
  }

  /** Moves as much as fits from one queue into the batch, and returns whether anything is left in the queue. */
  private serve(lane: Lane, batch: Batch): boolean {
    for (let first = lane.queue.peek(); first !== undefined; first = lane.queue.peek()) {
      const { parcel, serial } = first
      if (isFull(batch) || (lane.slicing === undefined && !this.mayBegin(parcel, batch))) return true
      const item = this.next(lane, parcel, batch)
      if (item?.slice === undefined) this.shift(lane)
      if (item === undefined) continue
      batch.picked.push({ item, serial })
      batch.room -= sizeOf(item)
    }
    if (this.lanes?.delete(lane.name) && this.lanes.size === 0) this.lanes = undefined
    return false
  }

  private mayBegin(parcel: Parcel, pace: Pace): boolean {
    if (typeof parcel === "function") return true
    const bytes = parcel instanceof Entry ? parcel.packet?.bytes : parcel.envelope?.packet
    return bytes === undefined || !isSliced(bytes, pace) || this.slicer?.hasRoom(bytes.length) !== false
  }

  /**
   * The next item to send for `parcel`, which is at the head of its queue: all of it, or one piece of a large packet.
   */
  private next(lane: Lane, parcel: Parcel, batch: Batch): Item | undefined {
    const { now } = batch
    if (lane.slicing === undefined) {
      const item =
        parcel instanceof Entry
          ? this.itemOf(parcel, lane.name, lane.queue.peek(1)?.parcel, now)
          : typeof parcel === "function"
            ? parcel()
            : parcel
      if (item?.envelope === undefined || !isSliced(item.envelope.packet, batch)) return item
      this.slicer ??= new Slicer()
      lane.slicing = this.slicer.begin(item.envelope, now)
    }
    return this.slicer?.next(lane.slicing, batch.room, now)
  }

  private shift(lane: Lane): Parcel | undefined {
    const parcel = lane.queue.shift()?.parcel
    lane.slicing = undefined
    if (parcel === undefined) return undefined
    lane.bytes -= costOf(parcel)
    this.count(lane.name, parcel, -1)
    return parcel
  }

  private count(name: string, parcel: Parcel, sign: 1 | -1): void {
    const bytes = sign * costOf(parcel)
    this.length += sign
    this.bytes += bytes
    if (isOwn(name)) this.ownBytes += bytes
  }
}
