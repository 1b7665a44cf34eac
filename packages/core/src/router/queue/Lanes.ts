/**
 * What waits for one link, in lanes that take turns.
 *
 * Order holds within a lane and not between lanes. Each stream has a lane, and so have presence, holdings and fetched
 * packets, so none of them waits for another's backlog. A batch is filled from the control lane, then from lanes that
 * have just got something to send, and then from those with a backlog, in rotation. Its items go out in the order in
 * which they were queued, so a link that keeps up reorders nothing.
 */
import { Fifo } from "../../base/Fifo.js"
import type { Pace } from "../../link/Session.js"
import { type Item, MAX_BATCH_ITEMS, sizeOf } from "../../wire/Proto.js"
import { CONTROL, isOwn } from "./Lane.js"
import { Slicer, type Slicing } from "./Slicer.js"
import { Entry } from "./Store.js"

/** Something queued for a link. A function is called just before sending, so that it can give up-to-date content. */
export type Parcel = Entry | Item | (() => Item | undefined)

interface Queued {
  readonly parcel: Parcel
  readonly serial: number
  readonly at: number
}

interface Lane {
  readonly name: string
  readonly queue: Fifo<Queued>
  /** What the store charges for the entries in the queue. */
  bytes: number
  /** Set while the first in the queue is being sent in slices. */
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
  /** How many things are queued, in all lanes together. */
  length = 0
  /** The bytes that the store charges for the queued packets. */
  bytes = 0
  /** The part of `bytes` that is for packets which this node published. */
  ownBytes = 0
  /** The queues that are not empty, by name. Each but the control queue is also in `fresh` or `backlogged`. */
  private readonly lanes = new Map<string, Lane>()
  private readonly fresh = new Fifo<Lane>()
  private readonly backlogged = new Fifo<Lane>()
  /** The last batch filled up before the queues with a backlog had their turn, so they go first in the next. */
  private starved = false
  private serials = 0
  private slicer: Slicer | undefined
  /**
   * A packet that is the only thing queued, in the lane that it names. On a link that keeps up, most packets leave
   * before another comes, so the lane is made only if something else needs it.
   */
  private lone: Entry | undefined

  constructor(
    /** Turns an entry into what is sent for it, if anything. `next` is what follows it in its lane. */
    private readonly itemOf: (entry: Entry, lane: string, next: Parcel | undefined, now: number) => Item | undefined
  ) {}

  get names(): Iterable<string> {
    return this.lone ? [this.lone.lane] : this.lanes.keys()
  }

  has(name: string): boolean {
    return this.lone?.lane === name || this.lanes.has(name)
  }

  /** The bytes that wait in a lane, and since when the first of them has. */
  backlog(name: string): { readonly bytes: number; readonly since: number } | undefined {
    if (this.lone?.lane === name) return { bytes: this.lone.cost, since: this.lone.born }
    const lane = this.lanes.get(name)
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
    const control = this.lanes.get(CONTROL)
    if (control !== undefined) this.serve(control, batch)
    if (this.starved) this.rotate(this.backlogged, batch)
    this.rotate(this.fresh, batch)
    this.starved = !this.starved && isFull(batch) && this.backlogged.length > 1
    this.rotate(this.backlogged, batch)
    this.slicer?.endBatch()
    if (batch.picked.length > 1) batch.picked.sort((a, b) => a.serial - b.serial)
    return batch.picked.map(({ item }) => item)
  }

  /** Empties every lane, and gives the entries that had not begun to leave. */
  *clear(): Generator<Entry> {
    this.fileLone()
    for (const lane of this.lanes.values()) {
      if (lane.slicing !== undefined) this.shift(lane)
      for (let parcel = this.shift(lane); parcel !== undefined; parcel = this.shift(lane)) {
        if (parcel instanceof Entry) yield parcel
      }
    }
    this.lanes.clear()
  }

  private file(name: string, parcel: Parcel): void {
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

  /** Moves what fits from a lane to the batch, and returns whether anything is left in the lane. */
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
    this.lanes.delete(lane.name)
    return false
  }

  private mayBegin(parcel: Parcel, pace: Pace): boolean {
    if (typeof parcel === "function") return true
    const bytes = parcel instanceof Entry ? parcel.packet?.bytes : parcel.envelope?.packet
    return bytes === undefined || !isSliced(bytes, pace) || this.slicer?.hasRoom(bytes.length) !== false
  }

  /** What to send next of the first parcel in a lane: all of it, or a slice. */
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
