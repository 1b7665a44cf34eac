/**
 * The records in which this node states its links and facts, as drafts for the driver to sign.
 *
 * A node that finds records of another run under its id outbids them with a higher epoch. The other run is normally one
 * that has ended. If it answers by outbidding this very run, it is alive: two nodes share an identity, and the first to
 * be outbid twice stops.
 */
import type { Remote } from "../../link/Remote.js"
import { EMPTY, equalBytes, fromHex, toHex } from "../../wire/Bytes.js"
import { type Fields, Kind, makeSeqno, type Packet } from "../../wire/Packet.js"
import type * as Proto from "../../wire/Proto.js"
import { type Rank, rankOf, recordOf, STATE } from "./Table.js"

/**
 * Milliseconds that this node waits before it claims its id back from another running node, so that one that is
 * shutting down can finish.
 */
const RIVAL_PATIENCE = 1000

/** A node that has heard nothing more from a rival for this many milliseconds takes it to have stopped. */
const RIVAL_MEMORY = 30_000
/** While it has a rival a node takes a turn this often, in milliseconds, so that it notices even a short freeze. */
const RIVAL_WATCH = 250

/**
 * The record of a closed link gives its round trip only from this many milliseconds up. A shorter one would add nothing
 * to the time that presence waits for a lost peer.
 */
const SLOW = 100

/** How a link ended. */
export interface Parting {
  /** The neighbour itself said that it is leaving. */
  readonly goodbye?: boolean | undefined
  readonly roundTrip?: number | undefined
}

interface Slot {
  record: Proto.Record
  data?: Uint8Array | undefined
  /** For the record of a link, how many links are open to that run of the neighbour. */
  links: number
  issuedAt: number
}

export class OwnRecords implements Rank {
  epoch = 0
  /** Another node runs with this identity, and this one has to stop. */
  defeated = false
  private version = 0
  /**
   * The run (one start-to-stop life of a node with this id) whose records this one last overruled. Its records name it.
   */
  private outbids: Uint8Array | undefined
  /** Another running node with this id that has overruled our records. If it does so again, this node is `defeated`. */
  private rival: string | undefined
  /**
   * This node was frozen, asleep or in the browser's back/forward cache. A node that took over its id meanwhile was its successor,
   * and does not count as an identity conflict.
   */
  private wasAway = false
  private silentUntil = Number.NEGATIVE_INFINITY
  private readonly slots: Array<Slot> = []
  /** The number of each slot in use, by its fact's name or by the id and run of its link's far end. */
  private readonly numbers = new Map<string, number>()
  /** The numbers of the slots that have changed since their last draft. */
  private readonly dirty = new Set<number>()

  constructor(
    readonly run: string,
    relay: boolean,
    /** The least time between two versions of a fact. */
    private readonly interval: number
  ) {
    this.set(STATE, relay ? undefined : EMPTY)
  }

  get(name: string): Uint8Array | undefined {
    return this.slots[this.numbers.get(name) ?? -1]?.data
  }

  set(name: string, data: Uint8Array | undefined): void {
    const old = this.get(name)
    if (old === undefined || data === undefined || !equalBytes(old, data)) this.change(name, { name }).data = data
  }

  /** Withdraws a fact, and frees its slot. */
  remove(name: string): void {
    if (!this.numbers.has(name)) return
    this.change(name, { closed: true }).data = undefined
    this.numbers.delete(name)
  }

  opened({ id, run }: Remote): void {
    const slot = this.slots[this.numbers.get(id + run) ?? -1]
    ;(slot ?? this.change(id + run, { peer: fromHex(id), peerRun: fromHex(run) })).links++
  }

  closed({ id, run }: Remote, { goodbye, roundTrip = 0 }: Parting): void {
    const slot = this.slots[this.numbers.get(id + run) ?? -1]
    if (slot === undefined || --slot.links > 0) return
    this.change(id + run, {
      ...slot.record,
      closed: true,
      goodbye: goodbye || undefined,
      roundTrip: roundTrip >= SLOW ? Math.ceil(roundTrip) : undefined
    })
    this.numbers.delete(id + run)
  }

  /** When this node next has to take a turn in order to watch a rival. */
  watchAt(now: number): number {
    if (now >= this.silentUntil + RIVAL_MEMORY) this.rival = undefined
    return this.rival === undefined ? Number.POSITIVE_INFINITY : now + RIVAL_WATCH
  }

  /** This node is running again after a time in which it could not. */
  returned(): void {
    this.wasAway = true
    this.rival = undefined
  }

  /**
   * Handles a record that has this node's id but comes from another run and outranks ours: it raises `epoch`, so that
   * all our records are issued again and win. Returns whether the other run is known to be still running.
   */
  outbid(packet: Packet, now: number): boolean {
    const { epoch, run } = rankOf(packet)
    const alive = !this.wasAway && toHex(recordOf(packet).outbids ?? EMPTY) === this.run
    this.wasAway = false
    if (alive) {
      this.defeated ||= this.rival === run
      this.rival = run
      this.silentUntil = now + RIVAL_PATIENCE
    }
    this.epoch = epoch + 1
    this.outbids = fromHex(run)
    for (const number of this.slots.keys()) this.dirty.add(number)
    return alive
  }

  /**
   * Drafts of the changed records that are due. While the node has no neighbour (`listeners` is false) none waits for
   * `interval`, so that its first link gets the latest.
   */
  drafts(now: number, listeners: boolean): Array<Fields> {
    if (this.dirty.size === 0 || this.defeated) return []
    while (this.isFree(this.slots.length - 1)) this.slots.pop()
    const drafts: Array<Fields> = []
    for (const number of this.dirty) {
      const slot = this.slots[number]
      if (slot === undefined || (listeners && now < this.dueAt(slot))) continue
      this.dirty.delete(number)
      if (listeners && slot.record.name !== undefined) slot.issuedAt = now
      const { epoch, outbids } = this
      const record = { ...slot.record, slot: number, slots: this.slots.length, epoch: epoch || undefined, outbids }
      drafts.push({ kind: Kind.record, seqno: makeSeqno(fromHex(this.run), ++this.version), record, data: slot.data })
    }
    return drafts
  }

  get deadline(): number {
    let deadline = Number.POSITIVE_INFINITY
    for (const number of this.dirty) {
      const slot = this.slots[number]
      if (slot !== undefined && !this.defeated) deadline = Math.min(deadline, this.dueAt(slot))
    }
    return deadline
  }

  private dueAt(slot: Slot): number {
    return Math.max(this.silentUntil, slot.issuedAt + this.interval)
  }

  private isFree(number: number): boolean {
    return this.slots[number]?.record.closed === true && !this.dirty.has(number)
  }

  /**
   * Sets the record under `key`. A new key takes the lowest free slot, so that high ones empty and the table shrinks.
   */
  private change(key: string, record: Proto.Record): Slot {
    let number = this.numbers.get(key)
    if (number === undefined) {
      for (number = 0; number < this.slots.length && !this.isFree(number); ) number++
      this.numbers.set(key, number)
    }
    const slot = this.slots[number] ?? { record, links: 0, issuedAt: Number.NEGATIVE_INFINITY }
    slot.record = record
    this.slots[number] = slot
    this.dirty.add(number)
    return slot
  }
}
