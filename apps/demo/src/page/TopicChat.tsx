import { membersAtom, onlineAtom, useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { Chat } from "./Chat.js"
import { Typist } from "./Typist.js"

/** A topic's conversation, which the whole room can read. */
export const TopicChat = ({ topic }: { readonly topic: string }): ReactNode => {
  const members = useAtomValue(membersAtom(topic))
  const [, ...others] = useAtomValue(onlineAtom)
  return (
    <section className="panel chat" aria-label={topic} tabIndex={-1}>
      <h2>
        <bdi className="name">{topic}</bdi> <small>{members.length} here</small>
      </h2>
      <Chat id={topic} label={`Chat in ${topic}`} placeholder={`Say something in ${topic}`}>
        {others.map((id) => (
          <Typist key={id} id={id} topic={topic} />
        ))}
      </Chat>
    </section>
  )
}
