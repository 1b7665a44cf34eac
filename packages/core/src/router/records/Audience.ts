/**
 * A relay's spectators. They get the room's messages and records as any client does, but the room hears only how many
 * there are: the relay makes no record of their links, and takes nothing from them but requests.
 */
import type { Remote } from "../../link/Remote.js"
import type { Item } from "../../wire/Proto.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { OwnRecords } from "./OwnRecords.js"
import type { Table } from "./Table.js"

/** The name of the fact in which a relay states the number, as four bytes with the highest first. It is never sealed. */
const SPECTATORS = "spectators"

/** The least time between two statements, in milliseconds. Each goes to everybody in the room, spectators too. */
const STATE_EVERY = 5000

/** A spectator's item without the parts by which a node brings packets into the room, or offers them. */
export const requestsIn = ({ envelope, grant: _g, offer: _o, holding: _h, spared: _s, ...requests }: Item): Item =>
  envelope?.journal ? { ...requests, envelope } : requests

export const audienceOf = (table: Table | undefined): number => {
  const data = table?.reachable && table.isRelay ? table.facts.get(SPECTATORS)?.data : undefined
  return data?.length === 4 ? new DataView(data.buffer, data.byteOffset).getUint32(0) : 0
}

export class Audience {
  private links: Set<Neighbour> | undefined
  private stated = 0
  private nextAt = 0

  constructor(private readonly own: OwnRecords) {}

  get remotes(): Array<Remote> {
    return Array.from(this.links ?? [], ({ remote }) => remote)
  }

  add(neighbour: Neighbour): void {
    this.links ??= new Set()
    this.links.add(neighbour)
  }

  /** Returns whether the link was a spectator's. */
  delete(neighbour: Neighbour): boolean {
    return this.links?.delete(neighbour) === true
  }

  /** States the number if it has changed, and returns when to call again. */
  tick(now: number): number {
    const count = this.links?.size ?? 0
    if (count === this.stated) return Number.POSITIVE_INFINITY
    // The first spectator is stated at once, since other relays ask only those relays for a list that say they have some.
    if (now < this.nextAt && this.stated > 0) return this.nextAt
    const data = new Uint8Array(4)
    new DataView(data.buffer).setUint32(0, count)
    this.own.set(SPECTATORS, data)
    this.stated = count
    this.nextAt = now + STATE_EVERY
    return Number.POSITIVE_INFINITY
  }
}
