import { copy, type PeerId, utf8 } from "../wire/Bytes.js"
import type { Grant } from "../wire/Grant.js"
import { type Bundle, Kind, type Packet, PORTS, seqnoAt } from "../wire/Packet.js"

/** What a subscriber gets. Subscribers of one node share it; changing its bytes changes nothing that is forwarded. */
export interface Message<A = Uint8Array> {
  /** Made of `origin` and `seqno`, so it is the same on every node. Fit for a map key or a React key. */
  readonly id: string
  /** The node that published it. */
  readonly origin: PeerId
  /** The neighbour that handed it over; this node's own id for its own messages. */
  readonly from: PeerId
  /** The one peer that a direct message is for. */
  readonly to: PeerId | undefined
  /** Its id at its origin: a stream's name and a counter, or the publisher's own choice. */
  readonly seqno: Uint8Array
  /** Its place in its origin's stream, from 0 on each run. A custom `seqno` has none. */
  readonly index: number | undefined
  /** The label that it was published with, if any. */
  readonly topic: string | undefined
  /** How many more hops it may take, if its origin set a limit. */
  readonly ttl: number | undefined
  /** The payload: bytes, or from a `Topic` its value. */
  readonly data: A
  /** Whether `origin` signed it. Always true unless the node has `acceptUnsigned`. */
  readonly verified: boolean
  /** Who the relay says published it, in a room with logins. */
  readonly user?: string | undefined
  /** Set if the operator published it, through a relay. */
  readonly server?: boolean | undefined
}

/** The memory that a queued message takes: its payload and the objects around it. */
export const sizeOf = ({ data }: Message): number => data.length + 320

/**
 * The direct messages that must be acknowledged, or their sender repeats them. This is a set and not a field of
 * `Message`, because apps have no use for it.
 */
export const wantsReceipt: WeakSet<Message> = new WeakSet()

export const messageId = (key: string, index: number | undefined): string =>
  index === undefined ? key : `${key}:${index}`

export const messagesOf = (
  packet: Packet,
  bundle: Bundle,
  from: PeerId,
  ttl: number | undefined,
  grant: Grant | undefined
): Array<Message> => {
  const user = grant?.terms.user
  const server = grant?.terms.server
  const { origin, key } = packet
  const to = packet.kind === Kind.port ? PORTS : packet.to
  const { topic } = bundle
  const verified = packet.signature !== undefined
  const messages = bundle.messages.map((data, offset) => {
    const index = packet.opaque ? undefined : packet.first + offset
    const seqno = seqnoAt(packet, offset)
    return { id: messageId(key, index), origin, from, to, seqno, index, topic, ttl, data, verified, user, server }
  })
  if (packet.fields.receipt) for (const message of messages) wantsReceipt.add(message)
  return messages
}

/** For each topic, a function that says whether a message is acceptable. */
export type Validators = Readonly<Record<string, (message: Message) => boolean>>

export const isValid = ({ validate }: { readonly validate?: Validators | undefined }, message: Message): boolean => {
  const { topic, to } = message
  if (validate === undefined || topic === undefined || to !== undefined || !Object.hasOwn(validate, topic)) return true
  try {
    return validate[topic]?.(message) === true
  } catch {
    return false
  }
}

/** Shows an entry of a journal to the validator of the topic with the journal's name, as if it were a message. */
export const isValidEntry = (
  settings: { readonly validate?: Validators | undefined },
  topic: string,
  id: string,
  data: Uint8Array,
  origin: PeerId,
  user: string | undefined
): boolean => {
  if (settings.validate === undefined) return true
  const unused = { to: undefined, index: undefined, ttl: undefined }
  const message = { id, origin, from: origin, seqno: utf8(id), topic, data: copy(data), verified: true, user }
  return isValid(settings, { ...message, ...unused })
}
