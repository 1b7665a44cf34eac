/**
 * Counts a relay's spectators: clients that only listen. They get the room's messages and presence as any client does,
 * but the room learns only how many there are. The relay does not announce their links, and accepts nothing from them
 * but requests.
 */
import type { Remote } from "../../link/Remote.js"
import { decodeTrusted } from "../../wire/Packet.js"
import type { Item } from "../../wire/Proto.js"
import type { Neighbour } from "../queue/Neighbour.js"
import type { OwnRecords } from "./OwnRecords.js"
import type { Table } from "./Table.js"

/**
 * The name of the presence record in which a relay announces how many listen-only clients it has. The count is four
 * bytes, big-endian, and is never encrypted.
 */
const SPECTATORS = "spectators"

/**
 * The least time, in milliseconds, between two announcements of how many listen-only clients a relay has. Each
 * announcement goes to everybody in the room, including those clients. A relay takes 7.5 s to notice that a client has
 * gone silent, so with this interval the announced count is less than 10 s out of date.
 */
const STATE_EVERY = 2000

/**
 * Filters what a listen-only client (spectator) has sent, so that only its requests remain. The fields that would bring
 * packets into the room, or offer packets, are removed.
 */
export const requestsIn = ({ envelope, grant: _g, offer: _o, holding: _h, spared: _s, ...requests }: Item): Item =>
  envelope?.journal ? { ...requests, envelope } : requests

export const audienceOf = (table: Table | undefined): number => {
  const stated = table?.reachable && table.isRelay ? table.facts.get(SPECTATORS) : undefined
  const data = stated && decodeTrusted(stated).data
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

  /** Forgets a closed link, and returns whether it led to a listen-only client. */
  delete(neighbour: Neighbour): boolean {
    return this.links?.delete(neighbour) === true
  }

  /** Announces the number of listen-only clients if it has changed. Returns the time at which to call again. */
  tick(now: number): number {
    const count = this.links?.size ?? 0
    if (count === this.stated) return Number.POSITIVE_INFINITY
    // Announcements are rate-limited, except when the count rises from zero. That change is urgent: other relays ask
    // this relay for its list of listen-only clients only after it has announced a count above zero.
    if (now < this.nextAt && this.stated > 0) return this.nextAt
    const data = new Uint8Array(4)
    new DataView(data.buffer).setUint32(0, count)
    this.own.set(SPECTATORS, data)
    this.stated = count
    this.nextAt = now + STATE_EVERY
    return Number.POSITIVE_INFINITY
  }
}
