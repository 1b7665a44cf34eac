import type { ReactNode } from "react"

interface Props {
  readonly topic: string
  readonly count: number
  /** The count of the most popular topic, which fills the bar. */
  readonly most: number
  readonly current: boolean
  readonly onOpen: (topic: string) => void
  /** Nothing if the visitor is not a member, or is in no other topic. */
  readonly onLeave: ((topic: string) => void) | undefined
}

/** A topic and the number of its members. */
export const TopicRow = ({ topic, count, most, current, onOpen, onLeave }: Props): ReactNode => (
  <li style={{ backgroundSize: `${(count / most) * 100}% 100%` }}>
    <button type="button" aria-current={current} onClick={() => onOpen(topic)}>
      <bdi className="name">{topic}</bdi> <small title={count === 1 ? "1 member" : `${count} members`}>{count}</small>
    </button>
    {onLeave && (
      <button type="button" className="leave" aria-label={`Leave ${topic}`} onClick={() => onLeave(topic)}>
        ×
      </button>
    )}
  </li>
)
