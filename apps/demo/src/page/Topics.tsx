import { useAtom } from "@effect-atom/atom-react/Hooks"
import { topicsAtom, useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { DEFAULT_TOPIC } from "../Room.js"
import { isTopic, joinedAtom, NOTES } from "./Conversations.js"
import { TopicForm } from "./TopicForm.js"
import { TopicRow } from "./TopicRow.js"

const MAX_TRENDING = 8
/** Joining one more leaves the one that was opened longest ago. */
const MAX_JOINED = 16

interface Props {
  /** The id of the open conversation. */
  readonly current: string
  readonly onOpen: (id: string) => void
}

/** The visitor's topics and those with the most members, in an order that does not shift. Opening a topic joins it. */
export const Topics = ({ current, onOpen }: Props): ReactNode => {
  const [joined, setJoined] = useAtom(joinedAtom)
  const live = useAtomValue(topicsAtom).filter(({ topic }) => isTopic(topic))
  const trending = live.slice(0, MAX_TRENDING).map(({ topic }) => topic)
  const without = (topic: string): ReadonlyArray<string> => joined.filter((other) => other !== topic)
  const open = (topic: string): void => {
    setJoined([topic, ...without(topic)].slice(0, MAX_JOINED))
    onOpen(topic)
  }
  const leave = (topic: string): void => {
    setJoined(without(topic))
    if (topic === current) onOpen(without(topic)[0] ?? DEFAULT_TOPIC)
  }
  return (
    <section className="topics">
      <h2>Topics</h2>
      <ul aria-label="Topics">
        {[...new Set([...joined, ...trending])].sort().map((topic) => (
          <TopicRow
            key={topic}
            topic={topic}
            count={live.find((other) => other.topic === topic)?.count ?? 0}
            isJoined={joined.includes(topic)}
            current={topic === current}
            onOpen={open}
            onLeave={joined.length > 1 && joined.includes(topic) ? leave : undefined}
          />
        ))}
        <li>
          <button type="button" className="place notes" aria-current={current === NOTES} onClick={() => onOpen(NOTES)}>
            Shared notes
          </button>
        </li>
      </ul>
      <TopicForm onJoin={open} />
    </section>
  )
}
