/** One room of a relay: its node, and the times from which `Rooms` works out how long to keep it. */
import type * as Scope from "effect/Scope"
import type { Node } from "../node/Node.js"
import type { PeerId } from "../wire/Bytes.js"
import { NEED_LIFE } from "./Needs.js"

const LONG_AGO = Number.NEGATIVE_INFINITY

/**
 * The most milliseconds that a client or an operator's call waits for another relay that is slow to join a room. They
 * count from the room's `warmAt`, the time by which the other relays should have told us who is in the room.
 */
export const LINK_PATIENCE = 3000

/**
 * After joining a room on the message broker, we wait this many round trips to the broker for other relays to answer.
 * A relay that has the room open answers in one round trip. One that must first be asked to open it takes up to four.
 */
const ANSWER_TRIPS = 4

/** Tracks our wait for another relay to join this room over the message broker and fetch the packets that it lacks. */
interface Wait {
  /** The last time at which we found that the relay we are waiting for was not connected in this room. */
  apartAt: number
  /**
   * When we began to wait for the other relay. The wait's overall timeout counts from this time. While the room has no
   * link to the message broker, we keep resetting this time to now, so that the wait cannot time out.
   */
  since: number
}

/** The ids of the operator's other relays that are directly linked to `node`. */
export const linkedRelays = (node: Node): Array<PeerId> =>
  [...node.lines.all()].flatMap(({ remote }) => (remote.isTrusted ? remote.id : []))

export class HostedRoom {
  /** The scope of the room's links to the other relays. It is set only while the room is needed. */
  upstream: Scope.CloseableScope | undefined
  /** Whether the relay-to-relay transport has attached any link since this room was last opened on that transport. */
  hasAttached = false
  /** When the room last had a client on this relay. */
  visitedAt: number = LONG_AGO
  /** When an operator's call, such as `publish` or `kick`, last used the room. */
  calledAt: number = LONG_AGO
  /** When this relay itself last needed the room: for a client, for an incoming link, or for an operator's call. */
  usedAt: number = LONG_AGO
  /** When a directly linked relay last asked us to keep the room open. */
  wantedAt: number = LONG_AGO
  /** When the room was last needed, here or on another relay. */
  neededAt = 0
  /**
   * The time by which the other relays should have told us who is in the room. New clients are made to wait until then,
   * so that they do not get an incomplete list of who is online.
   */
  warmAt = 0
  /**
   * When this room began to connect to the other relays. It is cleared once that attempt succeeds or fails. It is set
   * only if we cannot know in advance which relays will answer, as is the case with a message broker.
   */
  dialledAt: number | undefined
  /**
   * The time by which any other relay in this room should have answered us. It is estimated from how long the room took
   * to connect to the other relays.
   */
  private answeredAt: number = LONG_AGO
  isResting = false
  /**
   * Counts the operator's calls that are using the room, plus the incoming links that are waiting to be attached to it.
   * The room stays open while this count is above 0.
   */
  holds = 0
  /** The other relays on the message broker that have this room open, and may not have fetched all our packets yet. */
  private awaited: Map<PeerId, Wait> | undefined
  /**
   * Three counts, as they were at the last call of `review`: catch-up requests received (`wants`), packets fetched
   * (`repairs`), and other relays reachable in this room (`relays`). The next call detects activity by comparing them
   * with the current counts.
   */
  private last = { wants: 0, repairs: 0, relays: 0 }
  /**
   * When we last noticed catch-up in this room: our node either fetched packets from a neighbour, or received a
   * neighbour's request for packets.
   */
  private exchangedAt: number = LONG_AGO
  private fetchedAt: number = LONG_AGO

  constructor(
    readonly name: string,
    readonly node: Node,
    readonly scope: Scope.CloseableScope
  ) {}

  /** Whether a client is in the room, on this relay or on a directly linked relay. */
  isAttended(now: number): boolean {
    return this.node.hasClient || now - this.wantedAt < NEED_LIFE
  }

  /** Whether the room has anything queued for sending. */
  get isSending(): boolean {
    const { outboxBytes, backlogs } = this.node.usage
    return outboxBytes + backlogs > 0
  }

  /**
   * Whether closing the room now would interrupt an operator's call, a handshake, the sending of a packet, or the
   * initial wait for another relay to connect.
   */
  isBusy(now: number): boolean {
    if (this.holds > 0 || this.node.usage.handshakes > 0 || this.isSending) return true
    return this.lacksRelay && now < this.warmAt + NEED_LIFE
  }

  get isAwaiting(): boolean {
    return this.awaited !== undefined
  }

  /**
   * Call this when the room gets a link to another relay or to the message broker. It sets the time by which the other
   * relays should have answered, taking the time spent connecting as one round trip.
   */
  connected(now: number): void {
    if (this.dialledAt !== undefined) this.answeredAt = now + ANSWER_TRIPS * (now - this.dialledAt)
    this.dialledAt = undefined
  }

  /** Whether we joined this room so recently that another relay could be in it and not have answered us yet. */
  mayHearMore(now: number): boolean {
    return this.dialledAt !== undefined || now < this.answeredAt
  }

  /** Whether another relay has announced that it has this room open, but has not connected to us in the room yet. */
  get lacksRelay(): boolean {
    return this.awaited !== undefined && [...this.awaited.keys()].some((id) => !this.reaches(id))
  }

  /**
   * Whether we are still waiting for another relay to tell us who is in this room. We wait for the relays that are
   * linked in the room, those that have announced that they will link, and those in `expected`.
   */
  lacksRoster(expected: ReadonlyArray<PeerId>): boolean {
    const relays = [...expected, ...linkedRelays(this.node), ...(this.awaited?.keys() ?? [])]
    return relays.some((id) => !this.node.directory.isSyncedWith(id))
  }

  reaches(relay: PeerId): boolean {
    return this.node.directory.get(relay)?.reachable === true
  }

  /** Keeps the room open on the message broker until `relay` has connected and has stopped requesting packets. */
  await(relay: PeerId, now: number): void {
    this.awaited ??= new Map()
    this.awaited.set(relay, { apartAt: now, since: now })
  }

  /**
   * Updates the timestamps that decide how long the room is kept. `relays` are the other relays that can be reached.
   * Returns true if another relay left the room while we were still fetching the room's earlier messages. The relay
   * that left may hold messages that we lack, so the caller should ask it to open the room again.
   */
  review(now: number, relays: ReadonlyArray<PeerId>): boolean {
    const { node, last } = this
    const { wants, repairs } = node.usage
    const { linkTimeout, keepAlive, retention } = node.settings
    // We keep the room open while another relay fetches packets from it. If that relay requests nothing for this many
    // milliseconds, we conclude that it has finished. Its link cannot be dead, or it would have timed out by then.
    const patience = linkTimeout + keepAlive
    if (repairs !== last.repairs) this.fetchedAt = now
    if (repairs !== last.repairs || wants !== last.wants) this.exchangedAt = now
    this.last = { wants, repairs, relays: relays.filter((id) => this.reaches(id)).length }
    for (const [id, wait] of this.awaited ?? []) {
      if (!this.reaches(id)) wait.apartAt = now
      if (!this.hasAttached) wait.since = now
      const isDone = now - Math.max(wait.apartAt, this.exchangedAt) > patience
      // We can stop waiting for an unreachable relay, because it announces its rooms again when it reconnects.
      if (isDone || !relays.includes(id) || now - wait.since > retention + patience) this.awaited?.delete(id)
    }
    if (this.awaited?.size === 0) this.awaited = undefined
    if (node.hasClient) this.visitedAt = now
    if (node.hasClient || this.holds > 0) this.usedAt = now
    if (this.usedAt === now || this.exchangedAt === now || this.isAwaiting || this.isBusy(now)) this.neededAt = now
    return this.last.relays < last.relays && now - this.fetchedAt < patience
  }
}
