/** One room of a relay: its node, and the times from which `Rooms` works out how long to keep it. */
import type * as Scope from "effect/Scope"
import type { Node } from "../node/Node.js"
import type { PeerId } from "../wire/Bytes.js"
import { NEED_LIFE } from "./Needs.js"

const LONG_AGO = Number.NEGATIVE_INFINITY

/** For how many milliseconds after `warmAt` a client or one of the operator's calls may have to wait for another relay. */
export const LINK_PATIENCE = 3000

/** The wait for another relay on a bus to link in this room, and to fetch what it lacks. */
interface Wait {
  /** When the other relay was last found not to be linked. */
  apartAt: number
  /** From when the limit on the whole wait counts. */
  since: number
}

/** The operator's other relays to which the node has a link. */
export const linkedRelays = (node: Node): Array<PeerId> =>
  [...node.lines.all()].flatMap(({ remote }) => (remote.isTrusted ? remote.id : []))

export class HostedRoom {
  /** The scope of the room's links to the other relays. It is set only while the room is needed. */
  upstream: Scope.CloseableScope | undefined
  /** Whether `upstream` has brought a link since it was opened. */
  hasAttached = false
  /** When the room last had a client on this relay. */
  visitedAt: number = LONG_AGO
  /** When one of the operator's calls last used it. */
  calledAt: number = LONG_AGO
  /** When it was last needed here: for a client, for a link that came in, or for one of the operator's calls. */
  usedAt: number = LONG_AGO
  /** When a peered relay last said that it needs the room. */
  wantedAt: number = LONG_AGO
  /** When the room was last needed, here or on another relay. */
  neededAt = 0
  /**
   * The time by which the other relays should have sent us the room's presence. New clients wait until then, or they
   * would get an incomplete list of who is online.
   */
  warmAt = 0
  isResting = false
  /** How many of the operator's calls are under way, and how many links wait to be attached. */
  holds = 0
  /** The relays on the bus that have this room open, and may not have all that we hold yet. */
  private awaited: Map<PeerId, Wait> | undefined
  /** The node's counts at the last `review`. */
  private last = { wants: 0, repairs: 0, relays: 0 }
  /** When catch-up was last seen to be under way, in either direction. */
  private exchangedAt: number = LONG_AGO
  private fetchedAt: number = LONG_AGO

  constructor(
    readonly name: string,
    readonly node: Node,
    readonly scope: Scope.CloseableScope
  ) {}

  /** Whether a client is in the room, here or on a peered relay. */
  isAttended(now: number): boolean {
    return this.node.hasClient || now - this.wantedAt < NEED_LIFE
  }

  /** Whether something waits to be sent. */
  get isSending(): boolean {
    const { outboxBytes, backlogs } = this.node.usage
    return outboxBytes + backlogs > 0
  }

  /** Whether closing the room now would break off a call, a handshake or the sending of a packet. */
  isBusy(now: number): boolean {
    if (this.holds > 0 || this.node.usage.handshakes > 0 || this.isSending) return true
    return this.lacksRelay && now < this.warmAt + NEED_LIFE
  }

  get isAwaiting(): boolean {
    return this.awaited !== undefined
  }

  /** Whether a relay that is known to have the room open has yet to link. */
  get lacksRelay(): boolean {
    return this.awaited !== undefined && [...this.awaited.keys()].some((id) => !this.reaches(id))
  }

  /** Whether a relay that is linked in this room, or is about to be, has yet to say who is there. */
  lacksRoster(expected: ReadonlyArray<PeerId>): boolean {
    const relays = [...expected, ...linkedRelays(this.node), ...(this.awaited?.keys() ?? [])]
    return relays.some((id) => !this.node.directory.isSyncedWith(id))
  }

  reaches(relay: PeerId): boolean {
    return this.node.directory.get(relay)?.reachable === true
  }

  /** Keeps the room on the bus until that relay has linked, and has stopped asking for packets. */
  await(relay: PeerId, now: number): void {
    this.awaited ??= new Map()
    this.awaited.set(relay, { apartAt: now, since: now })
  }

  /**
   * Brings the times up to date. `relays` are the other relays that can be reached. Returns true if a relay has left
   * the room while this one was fetching, so that it has to be asked back.
   */
  review(now: number, relays: ReadonlyArray<PeerId>): boolean {
    const { node, last } = this
    const { wants, repairs } = node.usage
    const { linkTimeout, keepAlive, retention } = node.settings
    // A link that has lasted this long was alive at the start of that time, and has lost no request.
    const patience = linkTimeout + keepAlive
    if (repairs !== last.repairs) this.fetchedAt = now
    if (repairs !== last.repairs || wants !== last.wants) this.exchangedAt = now
    this.last = { wants, repairs, relays: relays.filter((id) => this.reaches(id)).length }
    for (const [id, wait] of this.awaited ?? []) {
      if (!this.reaches(id)) wait.apartAt = now
      if (!this.hasAttached) wait.since = now
      const isDone = now - Math.max(wait.apartAt, this.exchangedAt) > patience
      // A relay that is out of reach announces its rooms again when it is back.
      if (isDone || !relays.includes(id) || now - wait.since > retention + patience) this.awaited?.delete(id)
    }
    if (this.awaited?.size === 0) this.awaited = undefined
    if (node.hasClient) this.visitedAt = now
    if (node.hasClient || this.holds > 0) this.usedAt = now
    if (this.usedAt === now || this.exchangedAt === now || this.isAwaiting || this.isBusy(now)) this.neededAt = now
    return this.last.relays < last.relays && now - this.fetchedAt < patience
  }
}
