/**
 * What a link is, and what it supports. `describe` works both out once, from what the handshake has shown, and the rest
 * of the code reads the answer and infers nothing.
 */
import type { PeerId } from "../wire/Bytes.js"
import type { JournalSupport } from "../wire/Proto.js"

/** What a link is, as this end sees it. */
export type Role =
  /** This node is a member, and the other end is a relay that it chose to dial. */
  | "to-relay"
  /** This node is a relay, and the other end has not proven the operator's token. */
  | "to-client"
  /** Both ends have proven the operator's token. */
  | "between-relays"
  /** This node is a member, and the other end is not a relay that it dialled. */
  | "direct"
  /** The other end is a `@dxos/broadcast` node. */
  | "legacy"
  /** The other end is one node on a broker's channel. */
  | "bus-member"
  /** The broker's channel itself, on which one frame reaches every node. It is only a way to send. */
  | "bus"

/** The parts of the protocol that both ends of a link speak. A new part gets a field here. */
export interface Features {
  /** Control messages: marks, holdings, presence records and grants. A legacy link carries only packets. */
  readonly control: boolean
  /** A window that follows the speed of the link, and large packets in slices. */
  readonly pacing: boolean
  /** Refusals that name single messages, and the packets by which an author withdraws those messages. */
  readonly refusals: boolean
  /** Frames about journals: requests to a relay, and the pending entries that members show each other. */
  readonly journals: boolean
  /** Set if the other end is a relay that keeps journals. */
  readonly database: DatabaseOffer | undefined
}

/** What a relay says about its database. */
export interface DatabaseOffer {
  readonly id: string
  readonly maxEntryBytes: number
}

/** What this node says about journals as it accepts a link. */
export const journalSupportOf = (offer: DatabaseOffer | undefined): JournalSupport => ({
  database: offer?.id,
  maxEntryBytes: offer?.maxEntryBytes
})

/** What follows from what the other end has said about journals. */
export const journalFeatures = (support: JournalSupport | undefined): Pick<Features, "journals" | "database"> => {
  const { database: id, maxEntryBytes = 0 } = support ?? {}
  return { journals: support !== undefined, database: id === undefined ? undefined : { id, maxEntryBytes } }
}

/** What a relay says about logins in the handshake. */
export interface RelayLogins {
  /** The public key with which it signs grants, in hex. A relay of the first release has none. */
  readonly authority: string | undefined
  /** Whether it asks for a login. If so, it has also proven that it holds the key. */
  readonly required: boolean
  /** The relay's date, by which grants expire. */
  readonly date: number
}

/** What opening a link has shown about the other end. */
export interface Evidence {
  readonly id: PeerId
  readonly run: string
  readonly since: number
  readonly medium: "native" | "legacy" | "bus" | "bus-member"
  /** This end opened the connection. */
  readonly dialed?: boolean | undefined
  readonly isRelay?: boolean | undefined
  readonly isSpectator?: boolean | undefined
  /** It has proven the token that this relay has too. */
  readonly hasToken?: boolean | undefined
  readonly logins?: RelayLogins | undefined
}

/** Who is at the other end of a link. This much is known before either end has accepted the link. */
export interface Counterpart {
  readonly id: PeerId
  /** Tells one run of a node from the next, in hex. */
  readonly run: string
  /**
   * It wants the messages that were published from this time on, by this node's clock. The time may be too early by a
   * round trip, and is never too late.
   */
  readonly since: number
  readonly role: Role
  /** It says that it only forwards. Anyone can say so, which is why this earns no trust. */
  readonly isRelay: boolean
  /** It is a relay's client that only listens, and of which the room is not told. */
  readonly isSpectator: boolean
  /** It belongs to the operator: it has proven the token, or the broker has let it in. */
  readonly isTrusted: boolean
  /** It dialled this node and does not belong to the operator, so limits on its rate and its origins apply. */
  readonly isStranger: boolean
  /** It has checked the rights of every origin whose packets it passes on, so this node need not. */
  readonly checksRights: boolean
  /** Set if the role is `to-relay`. */
  readonly logins: RelayLogins | undefined
}

/** The other end of an open link. */
export interface Remote extends Counterpart {
  readonly supports: Features
}

const roleOf = ({ medium, dialed, isRelay, hasToken }: Evidence, weAreRelay: boolean): Role => {
  if (medium !== "native") return medium
  if (hasToken) return "between-relays"
  if (weAreRelay) return "to-client"
  return isRelay && dialed ? "to-relay" : "direct"
}

export const describe = (evidence: Evidence, weAreRelay: boolean): Counterpart => {
  const { id, run, since, dialed = false, isRelay = false } = evidence
  const role = roleOf(evidence, weAreRelay)
  const isTrusted = role === "between-relays" || role === "bus-member" || role === "bus"
  const logins = role === "to-relay" ? evidence.logins : undefined
  const checksRights = isTrusted || logins?.required === true
  const isSpectator = role === "to-client" && evidence.isSpectator === true
  const isStranger = !dialed && !isTrusted
  return { id, run, since, role, isRelay, isSpectator, isTrusted, isStranger, checksRights, logins }
}

/** Adds what the link supports. `agreed` holds the optional features that both ends have offered. */
export const opened = (counterpart: Counterpart, agreed: Partial<Features> = {}): Remote => ({
  // The spread comes last. In V8, an object that begins with one and then adds a field gets a hidden class of its own,
  // which takes memory for each link and makes every read of the object slow.
  supports: {
    control: counterpart.role !== "legacy",
    pacing: false,
    refusals: false,
    ...journalFeatures(undefined),
    ...agreed
  },
  ...counterpart
})

/** A `@dxos/broadcast` node. It has no handshake, so it proves nothing. */
export const legacyRemote = (id: PeerId, since: number, dialed: boolean): Remote =>
  opened(describe({ id, run: "", since, medium: "legacy", dialed }, false))
