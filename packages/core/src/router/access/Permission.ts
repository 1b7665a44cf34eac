/** May this origin send this? `permit` is the whole rule, for the packets of others and for this node's own. */
import { type Grant, mayPublish } from "../../wire/Grant.js"
import { isBroadcast } from "../../wire/Packet.js"

/** What a node knows about the origin of a packet, and about the way by which the packet came. */
export interface Standing {
  /** The room has logins. */
  readonly needsGrant: boolean
  /** What a relay has allowed the origin, if this node has heard of it. */
  readonly grant: Grant | undefined
  /** The grant has not expired, and its user has not been kicked. */
  readonly isLive: boolean
  /** The packet came from a relay that checks rights, at a time when the grant may still have been live. */
  readonly isFromRelay: boolean
  /** The room is private, so relays cannot see topics. */
  readonly isPrivate: boolean
}

/** Stands for the topic of a packet that has not been opened. */
export const UNREAD: unique symbol = Symbol("unread")

/** What the origin is sending. */
export interface Sent {
  readonly kind: number
  /** It is a presence record which says that the origin is a relay. */
  readonly claimsToBeRelay: boolean
  /** It only takes back messages that were refused. */
  readonly isWithdrawal?: boolean | undefined
  readonly topic: string | undefined | typeof UNREAD
}

export type Permission =
  | "allowed"
  /** Open the packet, and ask again with its topic. */
  | "depends-on-topic"
  /** The origin is in the room, but may not publish this. */
  | "topic-forbidden"
  | "no-grant"
  | "access-ended"
  | "not-a-relay"

export const permit = (
  { needsGrant, grant, isLive, isFromRelay, isPrivate }: Standing,
  { kind, claimsToBeRelay, isWithdrawal, topic }: Sent
): Permission => {
  if (needsGrant) {
    if (grant === undefined) return "no-grant"
    // Anyone else could claim that a packet signed a moment ago had reached them while the grant was live.
    if (!isLive && !isFromRelay) return "access-ended"
    if (claimsToBeRelay && !grant.terms.server) return "not-a-relay"
  }
  // Presence, direct messages and withdrawals need no right.
  if (!grant?.terms.limited || !isBroadcast(kind) || isWithdrawal) return "allowed"
  // The relay went by the rights that held when the packet reached it, and those may have changed since.
  if (isFromRelay && !isPrivate) return "allowed"
  if (topic !== UNREAD) return mayPublish(grant, topic) ? "allowed" : "topic-forbidden"
  return grant.terms.topics?.length ? "depends-on-topic" : "topic-forbidden"
}

/** Whether this node's own grant allows it to publish a message, as the others will judge while the grant is live. */
export const permitsOwn = (grant: Grant | undefined, kind: number, topic: string | undefined): boolean =>
  permit(
    { needsGrant: false, grant, isLive: true, isFromRelay: false, isPrivate: false },
    { kind, claimsToBeRelay: false, topic }
  ) === "allowed"
