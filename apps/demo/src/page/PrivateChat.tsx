import type { PeerId } from "@floodmesh/core"
import { clientAtom, onlineAtom, useAtomValue } from "@floodmesh/react"
import * as Schema from "effect/Schema"
import { type ReactNode, useEffect, useRef } from "react"
import { type Line, LineJson } from "../Room.js"
import { ChatLog } from "./ChatLog.js"
import { Composer } from "./Composer.js"
import type { Conversation } from "./Inbox.js"
import { persons, shownName } from "./Persons.js"

interface Props {
  readonly peer: PeerId
  readonly conversation: Conversation | undefined
  /** The topic that closing goes back to. */
  readonly topic: string
  readonly onClose: () => void
}

/** The conversation with one peer. Give it the peer as its key, so that a draft does not go to someone else. */
export const PrivateChat = ({ peer, conversation, topic, onClose }: Props): ReactNode => {
  const client = useAtomValue(clientAtom)
  const reachable = useAtomValue(onlineAtom).includes(peer)
  const name = shownName(useAtomValue(persons.field(peer, "name")) ?? conversation?.theirs?.name)
  const pane = useRef<HTMLElement>(null)
  const log = useRef<HTMLDivElement>(null)
  // On a phone this also brings the pane into view.
  useEffect(() => pane.current?.querySelector("input")?.focus(), [])
  const send = async (line: Line): Promise<unknown> => {
    // Nobody keeps a private message for later, so it would be lost in silence.
    if (!reachable) throw new Error(`Not sent: ${name} is out of reach.`)
    log.current?.scrollTo({ top: 0 })
    return client.send(peer, Schema.encodeSync(LineJson)(line))
  }
  return (
    <section
      ref={pane}
      className="panel chat private-chat"
      aria-label={`Private chat with ${name}`}
      onKeyDown={({ key, nativeEvent }) => key === "Escape" && !nativeEvent.isComposing && onClose()}
    >
      <div className="row">
        <h2 className="locked">
          <bdi className="name">{name}</bdi> <small>{reachable ? "private" : "out of reach"}</small>
        </h2>
        <button type="button" className="name" aria-keyshortcuts="Escape" onClick={onClose}>
          Back to <bdi>{topic}</bdi>
        </button>
      </div>
      <ChatLog
        ref={log}
        label="Private messages"
        empty="Only the two of you can read this. The relays pass it on sealed."
        lines={conversation?.lines ?? []}
      />
      <Composer placeholder={`Say something to ${name} alone`} topic={null} onSend={send} />
    </section>
  )
}
