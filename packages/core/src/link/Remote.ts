/**
 * Describes who is at the other end of a link, and which protocol features the link supports. Both are worked out once,
 * from the results of the handshake. Other code reads this description and draws no conclusions of its own.
 */
import type { PeerId } from "../wire/Bytes.js"
import type { JournalSupport } from "../wire/Proto.js"

/** The kind of link, which depends on what is at each end. The two ends may give one link different roles. */
export type Role =
  /** This node is a member, and the other end is a relay that it chose to dial. */
  | "to-relay"
  /** This node is a relay, and the other end has not proven that it knows the relays' shared token. */
  | "to-client"
  /** Both ends are relays, and each has proven that it knows the relays' shared token. */
  | "between-relays"
  /** This node is a member. The other end is another member, or a relay that this node did not dial. */
  | "direct"
  /** The other end is a `@dxos/broadcast` node. */
  | "legacy"
  /** The other end is one node on a broker's channel. */
  | "bus-member"
  /** The link stands for a broker's whole channel, and is used only to send a frame to every node on it at once. */
  | "bus"

/**
 * The optional parts of the protocol, and whether both ends of a link support each. When the protocol gains a feature,
 * add a field here.
 */
export interface Features {
  /**
   * The link carries control messages, such as acknowledgements, catch-up offers, presence updates and signed access
   * rights. A link to a `@dxos/broadcast` node carries only packets.
   */
  readonly control: boolean
  /** Each end adapts how many bytes it has in flight to the link's speed, and may split large packets into pieces. */
  readonly pacing: boolean
  /**
   * A node can refuse individual messages of a packet, and the publisher can send a packet that withdraws the refused
   * messages.
   */
  readonly refusals: boolean
  /**
   * The link can carry frames about journals. Such a frame holds either requests to a relay, or entries that no relay
   * has stored yet, which members share with each other in the meantime.
   */
  readonly journals: boolean
  /** Set if the other end is a relay that keeps journals. */
  readonly database: DatabaseOffer | undefined
}

/** What a relay says about its database. */
export interface DatabaseOffer {
  readonly id: string
  readonly maxEntryBytes: number
}

/** Builds the announcement of journal support that this node sends in the frame with which it accepts a link. */
export const journalSupportOf = (offer: DatabaseOffer | undefined): JournalSupport => ({
  database: offer?.id,
  maxEntryBytes: offer?.maxEntryBytes
})

/** Converts the other end's announcement of journal support into the link's feature fields. */
export const journalFeatures = (support: JournalSupport | undefined): Pick<Features, "journals" | "database"> => {
  const { database: id, maxEntryBytes = 0 } = support ?? {}
  return { journals: support !== undefined, database: id === undefined ? undefined : { id, maxEntryBytes } }
}

/** What a relay says about logins in the handshake. */
export interface RelayLogins {
  /**
   * The public key, in hex, with which the relay signs users' access rights. Relays of the first floodmesh release send
   * none.
   */
  readonly authority: string | undefined
  /** Whether the relay requires a login. If so, it has also proven that it holds the private key for `authority`. */
  readonly required: boolean
  /** The relay's wall-clock time, in milliseconds since 1970. Users' access rights expire by the relay's clock. */
  readonly date: number
}

/** The facts about the other end that this node learnt while opening a link. `describe` draws conclusions from them. */
export interface Evidence {
  readonly id: PeerId
  readonly run: string
  readonly since: number
  readonly medium: "native" | "legacy" | "bus" | "bus-member"
  /** This end opened the connection. */
  readonly dialed?: boolean | undefined
  readonly isRelay?: boolean | undefined
  readonly isSpectator?: boolean | undefined
  /**
   * The other end has proven that it knows the secret token which this relay shares with the operator's other relays.
   */
  readonly hasToken?: boolean | undefined
  readonly logins?: RelayLogins | undefined
}

/** Who is at the other end of a link. This much is known before either end has accepted the link. */
export interface Counterpart {
  readonly id: PeerId
  /** An id, in hex, that changes each time the node at the other end restarts. */
  readonly run: string
  /**
   * The other end wants the messages published from this time on, measured on this node's clock. The time may be too
   * early by up to a round trip, but is never too late.
   */
  readonly since: number
  readonly role: Role
  /** The other end claims to be a relay. Any node can claim that, so the claim earns no trust. */
  readonly isRelay: boolean
  /** The other end is a client of this relay that only listens. The rest of the room is not told that it is there. */
  readonly isSpectator: boolean
  /**
   * The other end belongs to whoever operates the relays: it has proven that it knows their shared token, or their
   * message broker has let it in.
   */
  readonly isTrusted: boolean
  /**
   * The other end dialled this node and is not one of the operator's relays. This node therefore limits how fast the
   * other end may send, and for how many publishers the other end may forward packets.
   */
  readonly isStranger: boolean
  /** The other end checks each publisher's access rights before it forwards a packet, so this node need not check. */
  readonly checksRights: boolean
  /** What the relay said about logins in the handshake. Set only on a member's link to a relay that it dialled. */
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

/**
 * Completes the description of a link's other end by adding the protocol features that the link supports. `agreed`
 * holds the optional features that both ends have offered.
 */
export const opened = (counterpart: Counterpart, agreed: Partial<Features> = {}): Remote => ({
  // `...counterpart` comes last on purpose. In V8, an object literal that starts with a spread and then adds a field
  // gets a hidden class of its own, which takes memory for each link and slows every read of the object.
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
