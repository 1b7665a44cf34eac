import { copy, type PeerId, utf8 } from "../wire/Bytes.js"
import type { Grant } from "../wire/Grant.js"
import { type Bundle, Kind, type Packet, PORTS, seqnoAt } from "../wire/Packet.js"

/**
 * A message as a subscriber gets it. All subscribers of a node get the same object. Its bytes are a copy, so changing
 * them does not affect what the node forwards.
 */
export interface Message<A = Uint8Array> {
  /**
   * The message's unique id, made of `origin` and `seqno`. It is the same on every node, so it can serve as a key in a
   * `Map` or a React list.
   */
  readonly id: string
  /** The node that published the message. */
  readonly origin: PeerId
  /** The neighbour from which the message arrived. For a message that this node published, it is this node's own id. */
  readonly from: PeerId
  /** The recipient, if this is a direct message to one peer. */
  readonly to: PeerId | undefined
  /**
   * Identifies the message among all the messages of its publisher. Unless the publisher chose a custom `seqno`, these
   * bytes have two parts. The first names a stream, which is a numbered sequence of the publisher's messages. The
   * second is this message's number in that stream.
   */
  readonly seqno: Uint8Array
  /**
   * The message's position in its publisher's stream of messages, counted from 0 each time the publisher starts. It is
   * undefined for a message with a custom `seqno`.
   */
  readonly index: number | undefined
  /** The label that the message was published with, if any. */
  readonly topic: string | undefined
  /** How many more hops the message may take, if its publisher set a limit. */
  readonly ttl: number | undefined
  /** The payload. It is bytes, or the decoded value if the message was read through a typed `Topic`. */
  readonly data: A
  /**
   * Whether the message was signed by its publisher. For other nodes' messages this is always true, unless this node
   * has the option `acceptUnsigned`.
   */
  readonly verified: boolean
  /** In a room with logins, the user who published the message, according to the relay. */
  readonly user?: string | undefined
  /** Set if the message was published on the server side, by the operator of a relay. */
  readonly server?: boolean | undefined
}

/** About how many bytes of memory a queued message takes: its payload and the objects around it. */
export const sizeOf = ({ data }: Message): number => data.length + 320

/**
 * The received direct messages that this node must acknowledge. Their senders keep resending them until it does. This
 * is a separate set instead of a flag on `Message`, because apps have no use for the flag.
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

/** Validates a journal entry as if it were a message whose topic is the journal's name. */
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
