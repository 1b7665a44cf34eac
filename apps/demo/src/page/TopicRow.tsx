import { useJoinTopic } from "@floodmesh/react"
import type { ReactNode } from "react"
import { Unread } from "./Unread.js"

interface Props {
  readonly topic: string
  /** How many of those online have joined it. */
  readonly count: number
  readonly isJoined: boolean
  readonly current: boolean
  readonly onOpen: (topic: string) => void
  /** Nothing if the visitor is not a member, or is in no other topic. */
  readonly onLeave: ((topic: string) => void) | undefined
}

/** Keeps the visitor among a topic's members while it is mounted, and marks the topic's new lines. */
const Membership = ({ topic }: { readonly topic: string }): ReactNode => {
  useJoinTopic(topic)
  return <Unread id={topic} />
}

/** A topic and the number of its members. */
export const TopicRow = ({ topic, count, isJoined, current, onOpen, onLeave }: Props): ReactNode => (
  <li>
    <button type="button" className="place" aria-current={current} data-joined={isJoined} onClick={() => onOpen(topic)}>
      <bdi className="name">{topic}</bdi> <small>{count} here</small> {isJoined && <Membership topic={topic} />}
    </button>
    {onLeave && (
      <button
        type="button"
        className="icon close"
        aria-label={`Leave ${topic}`}
        title="Leave"
        onClick={() => onLeave(topic)}
      />
    )}
  </li>
)
