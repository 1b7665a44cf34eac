/**
 * A grant is a statement, signed by a relay, of which user a node belongs to and what the node may publish. It holds
 * for one run of the node, that is, until the node restarts.
 */
import { concatBytes } from "@noble/hashes/utils.js"
import { Malformed } from "../base/Errors.js"
import { copy, EMPTY, fromHex, type PeerId, toHex, toPeerId, utf8 } from "./Bytes.js"
import { streamKey } from "./Packet.js"
import * as Proto from "./Proto.js"

export const MAX_LOGIN_BYTES = 16_384
const MAX_TERMS_BYTES = 8192

export interface Grant {
  /**
   * The proof of login as it is sent on the wire. `terms` is the encoded statement of who logged in, with which rights
   * and until when. `signature` is the relay's signature of those bytes.
   */
  readonly signed: { readonly terms: Uint8Array; readonly signature: Uint8Array }
  readonly terms: Proto.Terms
  /** The public key, in hex, with which the relay signed this proof of login. */
  readonly authority: string
  /**
   * The id of the node whose login this grant proves. It is empty if the grant is a ban. A ban announces that a user
   * was kicked from the room, and applies to all of that user's nodes.
   */
  readonly id: PeerId
  /**
   * Identifies one run of the node that logged in, so it changes when that node restarts. It equals `Packet.key` of the
   * kept packets (those stored for catch-up) that the node publishes in that run. The grant of a packet's publisher can
   * therefore be looked up by the packet's key.
   */
  readonly key: string
  readonly info: unknown
  readonly issuedAt: number
  readonly expiresAt: number
}

/**
 * The name of the stream on which a node publishes the messages that other nodes keep for catch-up. The name is derived
 * from `run`, a random id that changes at each restart, so each run has its own stream. An old message is therefore
 * attributed to the user who published it, even if the node has since restarted as another user.
 */
export const keptStreamOf = (run: Uint8Array): Uint8Array => run.map((byte) => ~byte)

export const runKey = (id: PeerId, run: string): string => streamKey(id, keptStreamOf(fromHex(run)))

/**
 * The bytes that a relay signs to issue a proof of login. They include the room's name, so the proof is valid in no
 * other room.
 */
export const signedText = (room: string, terms: Uint8Array): Uint8Array =>
  concatBytes(utf8(`floodmesh grant\0${room}\0`), terms)

export const decodeGrant = ({ terms: bytes = EMPTY, signature = EMPTY }: Proto.Grant): Grant | Malformed => {
  const malformed = (): Malformed =>
    new Malformed({ message: "a grant is too large, or its fields do not fit together" })
  if (bytes.length > MAX_TERMS_BYTES || signature.length !== 64) return malformed()
  const signed = { terms: copy(bytes), signature: copy(signature) }
  const terms = Proto.Terms.decode(signed.terms)
  if (terms instanceof Malformed) return terms
  const { authority, id = EMPTY, run, issuedAt = 0, expiresAt = 0 } = terms
  if (authority?.length !== 32 || run?.length !== 8 || ![0, 32].includes(id.length)) return malformed()
  try {
    const info: unknown = terms.info === undefined ? undefined : JSON.parse(terms.info)
    const key = streamKey(toPeerId(id), keptStreamOf(run))
    return { signed, terms, authority: toHex(authority), id: toPeerId(id), key, info, issuedAt, expiresAt }
  } catch {
    return malformed()
  }
}

export const mayPublish = ({ terms: { limited, topics } }: Grant, topic: string | undefined): boolean =>
  !limited || (topic !== undefined && topics?.includes(topic) === true)
