/** A grant as a node sees it: a relay's signed word on who one run of a node is, and what it may publish. */
import { concatBytes } from "@noble/hashes/utils.js"
import { Malformed } from "../base/Errors.js"
import { copy, EMPTY, fromHex, type PeerId, toHex, toPeerId, utf8 } from "./Bytes.js"
import { streamKey } from "./Packet.js"
import * as Proto from "./Proto.js"

export const MAX_LOGIN_BYTES = 8192
export const MAX_TERMS_BYTES = 8192

export interface Grant {
  /** As it travels. */
  readonly signed: { readonly terms: Uint8Array; readonly signature: Uint8Array }
  readonly terms: Proto.Terms
  /** The key that signed it, in hex. */
  readonly authority: string
  /** Empty in a ban. */
  readonly id: PeerId
  /** Names its run. It is also the `key` of that run's kept packets. */
  readonly key: string
  readonly info: unknown
  readonly issuedAt: number
  readonly expiresAt: number
}

/** The name of a run's kept stream, by which history is traced to the user of that run and not of a later one. */
export const keptStreamOf = (run: Uint8Array): Uint8Array => run.map((byte) => ~byte)

export const runKey = (id: PeerId, run: string): string => streamKey(id, keptStreamOf(fromHex(run)))

/** What the authority signs, so that a grant is valid in one room only. */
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
