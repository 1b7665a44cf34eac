/**
 * Fills an `Awareness` from the facts of the members. It writes the entries itself: y-protocols' own updates let any
 * peer set or remove any client, and its clocks would hide a member that comes back with the state that it had.
 */
import type { Awareness } from "y-protocols/awareness"
import { CLIENT_IDS, type Presence } from "./Fact.js"
import { guarded } from "./Faults.js"

/** How many client ids keep their first owner, should it come back to find its id in other hands. */
const MAX_OWNERS = 10_000

interface Claim extends Presence {
  /** The id under which the member shows while another holds the one that it claims. */
  readonly spare: number
}

export class Roster {
  private readonly claims = new Map<string, Claim>()
  private readonly owners = new Map<number, string>()
  /** The entries that this roster has put into the awareness. */
  private shown = new Map<number, Claim>()
  private nextSpare = CLIENT_IDS

  constructor(
    private readonly awareness: Awareness,
    /** The origin of the awareness events that it causes. */
    private readonly origin: unknown
  ) {}

  /** Notes a member's presence, or with `undefined` that it has none. `show` brings the awareness up to date. */
  set(id: string, presence: Presence | undefined): void {
    // A claim to the local id is a forgery, or this document's own from a node that has not yet left the roster.
    if (presence === undefined || presence.client === this.awareness.clientID) return void this.claims.delete(id)
    const known = this.claims.get(id)
    // The order of `claims` is that in which they were made.
    if (known?.client !== presence.client) this.claims.delete(id)
    this.claims.set(id, { ...presence, spare: known?.spare ?? this.nextSpare++ })
    if (!this.owners.has(presence.client) && known === undefined) this.owners.set(presence.client, id)
    for (const client of this.owners.keys()) {
      if (this.owners.size <= MAX_OWNERS) break
      this.owners.delete(client)
    }
  }

  clear(): void {
    this.claims.clear()
    this.show()
  }

  /** Also puts back an entry that another provider has removed while its member is still in this room. */
  show(): void {
    const { awareness, origin, shown: before } = this
    const { states, meta } = awareness
    this.shown = this.assign()
    const removed = [...before.keys()].filter((client) => !this.shown.has(client) && states.delete(client))

    const change = { added: [] as number[], updated: [] as number[], removed }
    for (const [client, { json, clock }] of this.shown) {
      if (states.has(client) && before.get(client)?.json === json) continue
      change[states.has(client) ? "updated" : "added"].push(client)
      states.set(client, JSON.parse(json))
      // The awareness drops an entry that is 30 s old. This one stays fresh with no timer, even through a sleep.
      meta.set(client, {
        clock,
        get lastUpdated() {
          return Date.now()
        }
      })
    }
    if (change.added.length + change.updated.length + removed.length === 0) return
    for (const event of ["change", "update"]) guarded(() => awareness.emit(event, [change, origin]))
    // Only now, because a listener such as y-websocket's reads the clock of a client that was removed.
    for (const client of removed) if (!states.has(client)) meta.delete(client)
  }

  /** Gives each client id to its first owner, or while that is away to the member that has claimed it for longest. */
  private assign(): Map<number, Claim> {
    const taken = new Set<number>()
    const entries = new Map<number, Claim>()
    for (const [id, claim] of this.claims) {
      const owner = this.owners.get(claim.client) ?? id
      const isHeld = taken.has(claim.client) || (owner !== id && this.claims.get(owner)?.client === claim.client)
      if (!isHeld) taken.add(claim.client)
      if (claim.json !== "null") entries.set(isHeld ? claim.spare : claim.client, claim)
    }
    return entries
  }
}
