/** Decides whether a publisher may send a packet. `permit` is the whole rule, for other nodes and for this node. */
import { type Grant, mayPublish } from "../../wire/Grant.js"
import { isBroadcast } from "../../wire/Packet.js"

/** What this node knows about the rights of a packet's publisher, and about the neighbour that brought the packet. */
export interface Standing {
  /** The room requires a login, so every publisher needs a permission (grant) signed by a relay. */
  readonly needsGrant: boolean
  /** The permission that a relay has signed for the publisher, if this node has received it. */
  readonly grant: Grant | undefined
  /** The publisher's permission has not expired, and its user has not been kicked. */
  readonly isLive: boolean
  /**
   * The packet came from a relay that checks rights. The publisher's permission may still have been valid when that
   * relay accepted the packet, even if it has ended since.
   */
  readonly isFromRelay: boolean
  /** The room is private, so relays cannot see topics. */
  readonly isPrivate: boolean
}

/** Used in place of the topic when a packet's contents have not been decrypted or decoded yet. */
export const UNREAD: unique symbol = Symbol("unread")

/** Describes the packet that a publisher is sending, for the permission check. */
export interface Sent {
  readonly kind: number
  /** The packet is a presence record in which its publisher claims to be a relay. */
  readonly claimsToBeRelay: boolean
  /** The packet does nothing but withdraw earlier messages of its publisher that were refused. */
  readonly isWithdrawal?: boolean | undefined
  readonly topic: string | undefined | typeof UNREAD
}

export type Permission =
  | "allowed"
  /** The answer depends on the topic. Decrypt or decode the packet to learn its topic, and ask again. */
  | "depends-on-topic"
  /** The publisher is allowed in the room, but may not publish on this topic. */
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
    // Once a permission has ended, only a relay may still bring its holder's packets. Any other neighbour could pretend
    // that a newly signed packet had reached it while the permission was valid.
    if (!isLive && !isFromRelay) return "access-ended"
    if (claimsToBeRelay && !grant.terms.server) return "not-a-relay"
  }
  // Topic limits apply only to broadcasts. Presence, direct messages and withdrawals of refused messages always pass.
  if (!grant?.terms.limited || !isBroadcast(kind) || isWithdrawal) return "allowed"
  // A packet that came from a relay has had its topic checked there, against the rights that the publisher had at that
  // time. Trust that check, because the rights may have changed since. The exception is a private room, where relays
  // cannot see topics, so this node has to check the topic itself.
  if (isFromRelay && !isPrivate) return "allowed"
  if (topic !== UNREAD) return mayPublish(grant, topic) ? "allowed" : "topic-forbidden"
  return grant.terms.topics?.length ? "depends-on-topic" : "topic-forbidden"
}

/**
 * Whether this node's own signed permission (`grant`) lets it publish a message of this kind on this topic. Other nodes
 * apply the same rule, so they will agree for as long as the permission is valid.
 */
export const permitsOwn = (grant: Grant | undefined, kind: number, topic: string | undefined): boolean =>
  permit(
    { needsGrant: false, grant, isLive: true, isFromRelay: false, isPrivate: false },
    { kind, claimsToBeRelay: false, topic }
  ) === "allowed"
