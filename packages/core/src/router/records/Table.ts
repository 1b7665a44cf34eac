/**
 * The presence records that one node has published since it last started.
 *
 * Each record fills a numbered slot, and the highest version of a slot wins, so records may arrive in any order. Slots
 * are reused, so a closed link leaves no tombstone to collect. Each record says how many slots there are, so a reader
 * can tell when it has all the records.
 */
import { EMPTY, type PeerId, toHex, toPeerId } from "../../wire/Bytes.js"
import type { Encoded, Packet } from "../../wire/Packet.js"
import type * as Proto from "../../wire/Proto.js"
import { ENTRY_BYTES } from "../queue/Store.js"

/**
 * The name of the presence record that every node has, which holds its peer state. A relay's state record has no data,
 * and that is how a relay is recognised.
 */
export const STATE = "state"

/** Presence records whose names start with this prefix belong to a library, and apps do not see them. */
export const PORT = "port "

/**
 * Whether a presence record holds a peer's state or a library's state. Such a record may change many times a second,
 * and never affects which nodes are linked.
 */
export const isState = ({ name }: Pick<Proto.Record, "name">): boolean =>
  name === STATE || name?.startsWith(PORT) === true

/**
 * One version of a presence record, with the few fields that are read after it has been stored. The decoded packet is
 * not kept, because it takes three times the memory, and every member keeps several records for each node in its room.
 */
export interface Version extends Encoded {
  /** The version number. A node numbers all its records in one sequence, so a higher number means a later record. */
  readonly number: number
  /** Set if the record holds a named value, such as a peer's state. */
  readonly name: string | undefined
  /** If the record states an open link, the node at the far end. */
  readonly end: End | undefined
  /** The length of the record's data. Unset if the record has no data at all. */
  readonly dataBytes: number | undefined
}

/**
 * Holds the current version of one of a node's presence records. Links queue this object and not its packet, so a slow
 * link sends only the latest version.
 */
export interface StoredRecord {
  /** The table that the record belongs to, which says who published it. */
  readonly table: Table
  version: Version
  /** The serial number of the link that brought the record. There is no need to send the record back on that link. */
  from: number | undefined
}

/**
 * Decides between two instances of a node with the same id, such as before and after a restart. The higher `epoch`
 * wins. If the epochs are equal, the greater `run` wins. `run` is an id that a node gets anew at each start.
 */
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

/** The node at the far end of a link, as named in the link's presence record. */
export interface End {
  readonly id: PeerId
  /** Identifies one running instance of the node: the node's id, followed by an id that changes at each start. */
  readonly key: string
}

export const endOf = ({ peer, peerRun = EMPTY }: Proto.Record): End | undefined => {
  if (peer === undefined) return undefined
  const id = toPeerId(peer)
  return { id, key: id + toHex(peerRun) }
}

const versionOf = (packet: Packet): Version => {
  const { bytes, signature, first: number, fields } = packet
  const record = recordOf(packet)
  const end = record.closed ? undefined : endOf(record)
  return { bytes, signature, number, name: record.name, end, dataBytes: fields.data?.length }
}

export class Table implements Rank, End {
  readonly key: string
  readonly bySlot = new Map<number, StoredRecord>()
  /**
   * The node's open links, by the `key` of the node at the far end. `slots` counts the presence records that describe
   * the link. That is normally one, but can be two for a while when records arrive out of order.
   */
  readonly links = new Map<string, End & { slots: number }>()
  /** The presence records that hold the node's named values, such as its state, by name. */
  readonly facts = new Map<string, Version>()
  /** The record with the highest version. */
  top: StoredRecord | undefined
  epoch = 0
  bytes = 0
  reachable = false
  /** The next hop on a path from this table's node to the local node. Unset while there is no such path. */
  via: Table | undefined
  /**
   * True once the records in this table have been sent to this node's neighbours. If the node that published the
   * records later becomes unreachable and then returns, the neighbours are sent only the records' version numbers. Each
   * neighbour then asks for the records that it lacks.
   */
  spread = false
  /**
   * True if a neighbour of the node has reported that the node left on purpose. The node is then removed from the list
   * of online members with no grace period.
   */
  goodbye = false
  /**
   * If the node is unreachable because a slow link closed, that link's round-trip time in milliseconds. It is 0 if the
   * link was not slow, and has no meaning while the node is reachable.
   */
  roundTrip = 0
  /**
   * The start of the timeout after which an unreachable node's records are forgotten. It is set when the node becomes
   * unreachable, and again whenever a neighbour offers or sends the node's records.
   */
  lostAt = 0
  /** How many presence records the node has in all, according to its record with the highest version. */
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

  /**
   * Whether the node is a relay. A relay's state record has no data, whereas a member's always has. This test works
   * even in an encrypted room.
   */
  get isRelay(): boolean {
    const state = this.facts.get(STATE)
    return state !== undefined && state.dataBytes === undefined
  }

  lacks(slot: number, version: number): boolean {
    return version > this.version || (slot < this.slots && version > (this.bySlot.get(slot)?.version.number ?? 0))
  }

  /**
   * Stores a presence record, which the caller must have found to be new by calling `lacks`. Calls `linked` for each
   * link that the record opens or closes.
   */
  put(packet: Packet, from: number | undefined, linked: (end: End, open: boolean) => void): StoredRecord {
    const { slot = 0, slots = 0, epoch = 0 } = recordOf(packet)
    const old = this.bySlot.get(slot)
    const version = versionOf(packet)
    this.index(version, 1, linked)
    if (old !== undefined) this.index(old.version, -1, linked)
    const stored = old ?? { table: this, version, from }
    stored.version = version
    stored.from = from
    this.bySlot.set(slot, stored)
    this.epoch = Math.max(this.epoch, epoch)
    if (packet.first < this.version) return stored
    if (slots < this.slots) {
      for (const [number, gone] of this.bySlot) {
        if (number >= slots && this.bySlot.delete(number)) this.index(gone.version, -1, linked)
      }
    }
    this.top = stored
    this.slots = slots
    this.version = packet.first
    return stored
  }

  /** Updates `bytes`, `facts` and `links` for a record that is added (`change` is 1) or removed (`change` is -1). */
  private index(version: Version, change: 1 | -1, linked: (end: End, open: boolean) => void): void {
    const { name, end } = version
    this.bytes += change * (version.bytes.length + ENTRY_BYTES)
    if (name !== undefined) {
      // A named value that was withdrawn and then set again can be in two records, which may arrive in any order. The
      // record with the higher version wins.
      const known = this.facts.get(name)
      if (change > 0 && version.number > (known?.number ?? 0)) this.facts.set(name, version)
      else if (known === version) this.facts.delete(name)
    }
    if (end === undefined) return
    const link = this.links.get(end.key) ?? { id: end.id, key: end.key, slots: 0 }
    link.slots += change
    if (link.slots === 0) this.links.delete(end.key)
    else this.links.set(end.key, link)
    if (link.slots === (change > 0 ? 1 : 0)) linked(end, change > 0)
  }
}
