import { membersAtom, onlineAtom, topicAtom, useAtomValue, usePublish } from "@floodmesh/react"
import { type ReactNode, useMemo, useRef } from "react"
import { chatOf, type Line } from "../Room.js"
import { ChatLog } from "./ChatLog.js"
import { Composer } from "./Composer.js"
import { Typist } from "./Typist.js"

/** One topic's conversation. Give it the topic as its key, so that a draft does not follow the visitor elsewhere. */
export const Chat = ({ topic }: { readonly topic: string }): ReactNode => {
  const chat = useMemo(() => chatOf(topic), [topic])
  const lines = useAtomValue(topicAtom(chat))
  const members = useAtomValue(membersAtom(topic))
  const [, ...others] = useAtomValue(onlineAtom)
  const log = useRef<HTMLDivElement>(null)
  const publish = usePublish(chat)
  const send = (line: Line): Promise<unknown> => {
    log.current?.scrollTo({ top: 0 })
    return publish(line)
  }
  return (
    <section className="panel chat">
      <h2>
        <bdi className="name">{topic}</bdi> <small>{members.length} here</small>
      </h2>
      <ChatLog ref={log} label={`Chat in ${topic}`} empty="Nothing has been said here lately." lines={lines} />
      <p className="typists">
        {others.map((id) => (
          <Typist key={id} id={id} topic={topic} />
        ))}
      </p>
      <Composer placeholder={`Say something in ${topic}`} topic={topic} onSend={send} />
    </section>
  )
}
