/**
 * The records of one run of one node.
 *
 * A record fills a numbered slot, and the highest version of a slot wins, so records may arrive in any order. Slots are
 * reused and each record says how many there are. A closed link therefore leaves no tombstone to collect, and a reader
 * can tell when it has them all.
 */
import { EMPTY, type PeerId, toHex, toPeerId } from "../../wire/Bytes.js"
import type { Packet } from "../../wire/Packet.js"
import type * as Proto from "../../wire/Proto.js"
import { ENTRY_BYTES } from "../queue/Store.js"

/** The name of the fact that every node has: its peer state. A relay's has no data, which marks it as a relay. */
export const STATE = "state"

/**
 * The prefix of the name of a record that a port sets. A port is a library's own part of a room, which apps do not see.
 */
export const PORT = "port "

/** Whether a record is one that may change many times a second, and changes nothing in the graph. */
export const isState = ({ name }: Proto.Record): boolean => name === STATE || name?.startsWith(PORT) === true

/**
 * The current record in one slot of a node's table. Links queue this object and not its packet, so a slow link sends
 * only the latest version.
 */
export interface StoredRecord {
  packet: Packet
  /** The `serial` of the neighbour or bus that sent the record, which need not be sent it back. */
  from: number | undefined
}

/** Decides between two runs with one id: the higher `epoch` wins, and then the greater `run`. */
export interface Rank {
  readonly epoch: number
  readonly run: string
}

export const outranks = (a: Rank, b: Rank): boolean => a.epoch > b.epoch || (a.epoch === b.epoch && a.run > b.run)

export const recordOf = (packet: Packet): Proto.Record => packet.fields.record ?? {}

export const rankOf = (packet: Packet): Rank => ({
  epoch: recordOf(packet).epoch ?? 0,
  run: packet.key.slice(-16)
})

/** The far end of a link, as its record names it. */
export interface End {
  readonly id: PeerId
  /** The node's id followed by its run id, which is new at each start. */
  readonly key: string
}

export const endOf = ({ peer, peerRun = EMPTY }: Proto.Record): End | undefined => {
  if (peer === undefined) return undefined
  const id = toPeerId(peer)
  return { id, key: id + toHex(peerRun) }
}

export class Table implements Rank, End {
  readonly key: string
  readonly bySlot = new Map<number, StoredRecord>()
  /**
   * The node's open links, by the `key` of their far end. `slots` counts the records that name that end, which can be
   * two while records arrive out of order.
   */
  readonly links = new Map<string, End & { slots: number }>()
  /** Records about the node itself, by name. */
  readonly facts = new Map<string, Packet>()
  /** The record with the highest version. */
  top: StoredRecord | undefined
  epoch = 0
  bytes = 0
  reachable = false
  /** The table of the next node on a path from this table's node to the local one, while there is such a path. */
  via: Table | undefined
  /** Its records have been sent to neighbours before. If the node becomes reachable again they are only offered. */
  spread = false
  /** One of the node's neighbours has recorded that it left on purpose, so the roster drops it with no grace period. */
  goodbye = false
  /** If the node is unreachable because a slow link closed, that link's round trip in milliseconds. Otherwise 0. */
  roundTrip = 0
  /**
   * When the node became unreachable, or when a neighbour last offered or sent its records. Expiry counts from then.
   */
  lostAt = 0
  /** How many slots the run has, according to its record with the highest version. */
  private slots = 0
  private version = 0

  constructor(
    readonly id: PeerId,
    readonly run: string
  ) {
    this.key = id + run
  }

  /** Whether all of the node's records have arrived: one for each of its numbered slots. */
  get complete(): boolean {
    return this.bySlot.size === this.slots
  }

  /** A relay's state record has no data, in a private room too. */
  get isRelay(): boolean {
    const state = this.facts.get(STATE)
    return state !== undefined && state.fields.data === undefined
  }

  lacks(slot: number, version: number): boolean {
    return version > this.version || (slot < this.slots && version > (this.bySlot.get(slot)?.packet.first ?? 0))
  }

  /** Stores a record for which `lacks` is true, and calls `linked` for each link that the record opens or closes. */
  put(packet: Packet, from: number | undefined, linked: (end: End, open: boolean) => void): StoredRecord {
    const { slot = 0, slots = 0, epoch = 0 } = recordOf(packet)
    const old = this.bySlot.get(slot)
    this.index(packet, 1, linked)
    if (old !== undefined) this.index(old.packet, -1, linked)
    const stored = old ?? { packet, from }
    stored.packet = packet
    stored.from = from
    this.bySlot.set(slot, stored)
    this.epoch = Math.max(this.epoch, epoch)
    if (packet.first < this.version) return stored
    if (slots < this.slots) {
      for (const [number, { packet }] of this.bySlot) {
        if (number >= slots && this.bySlot.delete(number)) this.index(packet, -1, linked)
      }
    }
    this.top = stored
    this.slots = slots
    this.version = packet.first
    return stored
  }

  /** Counts a record into (1) or out of (-1) `bytes`, `facts` and `links`. */
  private index(packet: Packet, change: 1 | -1, linked: (end: End, open: boolean) => void): void {
    const record = recordOf(packet)
    this.bytes += change * (packet.bytes.length + ENTRY_BYTES)
    if (record.name !== undefined) {
      // A fact that was withdrawn and stated again is in two slots, whose records may arrive in any order.
      const known = this.facts.get(record.name)
      if (change > 0 && packet.first > (known?.first ?? 0)) this.facts.set(record.name, packet)
      else if (known === packet) this.facts.delete(record.name)
    }
    const end = record.closed ? undefined : endOf(record)
    if (end === undefined) return
    const link = this.links.get(end.key) ?? { ...end, slots: 0 }
    link.slots += change
    if (link.slots === 0) this.links.delete(end.key)
    else this.links.set(end.key, link)
    if (link.slots === (change > 0 ? 1 : 0)) linked(end, change > 0)
  }
}
