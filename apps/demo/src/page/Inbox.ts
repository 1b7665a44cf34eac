/** The visitor's private messages, by the peer that they were exchanged with. */
import type { Message, PeerId } from "@floodmesh/core"
import { directAtom, onlineAtom, useAtomValue } from "@floodmesh/react"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { useMemo, useState } from "react"
import { type Line, LineJson } from "../Room.js"

export interface Conversation {
  readonly lines: ReadonlyArray<Message<Line>>
  /** The peer's latest line, which names them after they have left. */
  readonly theirs: Line | undefined
  readonly unread: number
}

export type Inbox = ReadonlyMap<PeerId, Conversation>

const decode = Schema.decodeOption(LineJson)
const decoded = new WeakMap<Message, Line | undefined>()

/** Each message is decoded once, so that its row renders once. Nothing for a payload that is no line. */
const lineOf = (message: Message): Line | undefined => {
  if (!decoded.has(message)) decoded.set(message, Option.getOrUndefined(decode(new TextDecoder().decode(message.data))))
  return decoded.get(message)
}

/** Whatever the peer `open` has sent counts as read. */
export const useInbox = (open: PeerId | undefined): Inbox => {
  const messages = useAtomValue(directAtom)
  const [self] = useAtomValue(onlineAtom)
  const [read, setRead] = useState<ReadonlySet<string>>(new Set())
  if (messages.some(({ id, origin }) => origin === open && !read.has(id))) {
    setRead(new Set(messages.filter(({ id, origin }) => origin === open || read.has(id)).map(({ id }) => id)))
  }
  return useMemo(() => {
    const inbox = new Map<PeerId, { lines: Array<Message<Line>>; theirs: Line | undefined; unread: number }>()
    for (const message of messages) {
      const peer = message.origin === self ? message.to : message.origin
      const data = lineOf(message)
      if (peer === undefined || data === undefined) continue
      const conversation = inbox.get(peer) ?? { lines: [], theirs: undefined, unread: 0 }
      inbox.set(peer, conversation)
      conversation.lines.push({ ...message, data })
      if (message.origin !== peer) continue
      conversation.theirs = data
      if (!read.has(message.id)) conversation.unread++
    }
    return inbox
  }, [messages, self, read])
}
