/**
 * The presence records that this node publishes about itself: its links, and named values ("facts") such as its state.
 * They are produced unsigned, and the caller signs them.
 *
 * Each start of a node is a new "run". If this node finds records of another run under its own id, it overrules
 * ("outbids") them: it issues its own records again with a higher epoch number, and names the other run in them.
 * Normally the other run has ended. But if it outbids this run in turn, and names this run, it is still alive. Two
 * nodes then share an identity, and the first to be outbid twice stops.
 */
import type { Remote } from "../../link/Remote.js"
import { EMPTY, equalBytes, fromHex, toHex } from "../../wire/Bytes.js"
import { type Fields, Kind, makeSeqno, type Packet } from "../../wire/Packet.js"
import type * as Proto from "../../wire/Proto.js"
import { type Rank, rankOf, recordOf, STATE } from "./Table.js"

/**
 * When another running node uses this node's id, this node waits this many milliseconds before it claims the id back.
 * That gives the other node time to finish, if it is shutting down.
 */
const RIVAL_PATIENCE = 1000

/** Another node that uses this node's id is assumed to have stopped after this many milliseconds of silence. */
const RIVAL_MEMORY = 30_000
/**
 * While another node uses this node's id, this node wakes at this interval, in milliseconds, so that it notices if its
 * own process was frozen, even briefly.
 */
const RIVAL_WATCH = 250

/**
 * A link counts as slow if its round trip takes at least this many milliseconds. When a slow link closes, this node
 * puts the round-trip time in the link's presence record, so that other nodes wait longer for the lost peer to return.
 * The records of faster links leave the time out, because it would not lengthen that wait.
 */
const SLOW = 100

/** How a link ended. */
export interface Parting {
  /** True if the neighbour itself announced that it was leaving. */
  readonly goodbye?: boolean | undefined
  readonly roundTrip?: number | undefined
}

interface Slot {
  record: Proto.Record
  data?: Uint8Array | undefined
  /**
   * If this record describes a link, the node at the far end. That node's `id` and `run` are kept as strings, which
   * take less memory than byte arrays.
   */
  far: Pick<Remote, "id" | "run"> | undefined
  /** If this record describes a link: how many connections are open to the same running instance of that neighbour. */
  links: number
  issuedAt: number
}

export class OwnRecords implements Rank {
  epoch = 0
  /** True once this node has to stop, because another running node with the same identity has won. */
  defeated = false
  private version = 0
  /**
   * The `run` id of the instance whose presence records this node last overruled. That instance had the same node id:
   * for example, it was this node before a restart. The value is included in every record that this node issues.
   */
  private outbids: Uint8Array | undefined
  /**
   * The `run` id of another running node that has this node's id and has overruled this node's presence records. If
   * that node overrules them a second time, this node has to stop.
   */
  private rival: string | undefined
  /**
   * True if this node has been frozen, asleep or in the browser's back/forward cache. If another node started to use
   * this node's id meanwhile, that node counts as a successor, and no identity conflict is reported.
   */
  private wasAway = false
  private silentUntil = Number.NEGATIVE_INFINITY
  private readonly slots: Array<Slot> = []
  /**
   * Each record's index in `slots`. The key is the name of the value that the record holds or, for a record of a link,
   * the neighbour's id followed by its `run` id.
   */
  private readonly numbers = new Map<string, number>()
  /** The indexes in `slots` of the records that have changed since they were last handed out for signing. */
  private readonly dirty = new Set<number>()

  constructor(
    readonly run: string,
    relay: boolean,
    /** The least time, in milliseconds, between two published versions of the same named value. */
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

  /** Withdraws the named value from presence, and frees its record's slot for reuse. */
  remove(name: string): void {
    if (!this.numbers.has(name)) return
    this.change(name, { closed: true }).data = undefined
    this.numbers.delete(name)
  }

  opened({ id, run }: Remote): void {
    const slot = this.slots[this.numbers.get(id + run) ?? -1]
    ;(slot ?? this.change(id + run, {}, { id, run })).links++
  }

  closed({ id, run }: Remote, { goodbye, roundTrip = 0 }: Parting): void {
    const slot = this.slots[this.numbers.get(id + run) ?? -1]
    if (slot === undefined || --slot.links > 0) return
    const slowTrip = roundTrip >= SLOW ? Math.ceil(roundTrip) : undefined
    this.change(id + run, { closed: true, goodbye: goodbye || undefined, roundTrip: slowTrip }, slot.far)
    this.numbers.delete(id + run)
  }

  /**
   * When this node next has to wake. It wakes regularly while another running node uses its id, and otherwise never.
   */
  watchAt(now: number): number {
    if (now >= this.silentUntil + RIVAL_MEMORY) this.rival = undefined
    return this.rival === undefined ? Number.POSITIVE_INFINITY : now + RIVAL_WATCH
  }

  /** Call this when the node resumes after it was frozen, asleep or in the browser's back/forward cache. */
  returned(): void {
    this.wasAway = true
    this.rival = undefined
  }

  /**
   * Handles a presence record that has this node's id, comes from another instance of the node, and takes precedence
   * over our records. Raises `epoch`, so that all our records are issued again and win. Returns whether the other
   * instance is known to be still running.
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
   * Returns the changed presence records that are due to be published, ready for signing. `listeners` says whether this
   * node has any neighbour. If it has none, the rate limit (`interval`) is ignored, so that the first neighbour to
   * connect gets the latest values.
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
      const far = slot.far && { peer: fromHex(slot.far.id), peerRun: fromHex(slot.far.run) }
      const record = {
        ...slot.record,
        ...far,
        slot: number,
        slots: this.slots.length,
        epoch: epoch || undefined,
        outbids
      }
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
   * Sets the record under `key`. A new key takes the lowest free index in `slots`, so that the high indexes fall out of
   * use and the list can shrink.
   */
  private change(key: string, record: Proto.Record, far?: Slot["far"]): Slot {
    let number = this.numbers.get(key)
    if (number === undefined) {
      for (number = 0; number < this.slots.length && !this.isFree(number); ) number++
      this.numbers.set(key, number)
    }
    const slot = this.slots[number] ?? { record, far, links: 0, issuedAt: Number.NEGATIVE_INFINITY }
    slot.record = record
    slot.far = far
    this.slots[number] = slot
    this.dirty.add(number)
    return slot
  }
}
