import { topicsAtom, useAtomValue } from "@floodmesh/react"
import { type ReactNode, useState } from "react"
import { DEFAULT_TOPIC } from "../Room.js"
import { Membership } from "./Membership.js"
import { TopicForm } from "./TopicForm.js"
import { TopicRow } from "./TopicRow.js"

const MAX_TRENDING = 8
/** Joining one more leaves the one that was opened longest ago. */
const MAX_JOINED = 16

interface Props {
  readonly current: string
  readonly onOpen: (topic: string) => void
}

/** The trending topics and the visitor's own. Opening a topic joins it. */
export const Topics = ({ current, onOpen }: Props): ReactNode => {
  const [joined, setJoined] = useState<ReadonlyArray<string>>([current])
  const listed = useAtomValue(topicsAtom)
    .filter(({ topic }) => topic.startsWith("#"))
    .filter(({ topic }, rank) => rank < MAX_TRENDING || joined.includes(topic))
  const without = (topic: string): ReadonlyArray<string> => joined.filter((other) => other !== topic)
  const open = (topic: string, others = without(topic)): void => {
    setJoined([topic, ...others].slice(0, MAX_JOINED))
    onOpen(topic)
  }
  const leave = (topic: string): void => {
    const [latest = DEFAULT_TOPIC, ...others] = without(topic)
    open(latest, others)
  }
  return (
    <section className="panel topics">
      <h2>
        Trending <small>by members</small>
      </h2>
      {joined.map((topic) => (
        <Membership key={topic} topic={topic} />
      ))}
      <ol aria-label="Trending topics">
        {listed.map(({ topic, count }) => (
          <TopicRow
            key={topic}
            topic={topic}
            count={count}
            most={listed[0]?.count ?? count}
            current={topic === current}
            onOpen={open}
            onLeave={joined.length > 1 && joined.includes(topic) ? leave : undefined}
          />
        ))}
      </ol>
      <TopicForm onJoin={open} />
    </section>
  )
}
