import { membersAtom, onlineAtom, topicAtom, useAtomValue } from "@floodmesh/react"
import { type ReactNode, useMemo, useRef } from "react"
import { chatOf } from "../Room.js"
import { ChatLine } from "./ChatLine.js"
import { Composer } from "./Composer.js"
import { Typist } from "./Typist.js"

/** One topic's conversation. Give it the topic as its key, so that a draft does not follow the visitor elsewhere. */
export const Chat = ({ topic }: { readonly topic: string }): ReactNode => {
  const chat = useMemo(() => chatOf(topic), [topic])
  const lines = useAtomValue(topicAtom(chat))
  const members = useAtomValue(membersAtom(topic))
  const [, ...others] = useAtomValue(onlineAtom)
  const log = useRef<HTMLDivElement>(null)
  return (
    <section className="panel chat">
      <h2>
        <bdi className="name">{topic}</bdi> <small>{members.length} here</small>
      </h2>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div ref={log} role="log" aria-label={`Chat in ${topic}`} tabIndex={0}>
        <div>
          {lines.length === 0 && <p className="empty">Nothing has been said here since you arrived.</p>}
          {lines.map(({ id, data }) => (
            <ChatLine key={id} line={data} />
          ))}
        </div>
      </div>
      <p className="typists">
        {others.map((id) => (
          <Typist key={id} id={id} topic={topic} />
        ))}
      </p>
      <Composer chat={chat} onSend={() => log.current?.scrollTo({ top: 0 })} />
    </section>
  )
}
