import type { PeerId } from "@floodmesh/core"
import { type ReactNode, useState } from "react"
import { DEFAULT_TOPIC } from "../Room.js"
import { Chat } from "./Chat.js"
import { Cursors } from "./Cursors.js"
import { Header } from "./Header.js"
import { useInbox } from "./Inbox.js"
import { MeshPanel } from "./MeshPanel.js"
import { People } from "./People.js"
import { PrivateChat } from "./PrivateChat.js"
import { ProfileForm } from "./ProfileForm.js"
import { RoomPanel } from "./RoomPanel.js"
import { Topics } from "./Topics.js"

/** The whole page. It needs a `BroadcastProvider` and a `SelfProvider` above it. */
export const App = (): ReactNode => {
  const [topic, setTopic] = useState(DEFAULT_TOPIC)
  const [peer, setPeer] = useState<PeerId>()
  const inbox = useInbox(peer)
  const openTopic = (next: string): void => {
    setTopic(next)
    setPeer(undefined)
  }
  const closePrivate = (id: PeerId): void => {
    document.getElementById(id)?.focus()
    setPeer(undefined)
  }
  return (
    <>
      <Header />
      <main>
        <div className="talk">
          <People inbox={inbox} current={peer} onOpen={setPeer} />
          {peer === undefined ? (
            <Chat key={topic} topic={topic} />
          ) : (
            <PrivateChat
              key={peer}
              peer={peer}
              conversation={inbox.get(peer)}
              topic={topic}
              onClose={() => closePrivate(peer)}
            />
          )}
        </div>
        <MeshPanel topic={topic} />
        <div className="side">
          <ProfileForm />
          <Topics current={topic} onOpen={openTopic} />
          <RoomPanel />
        </div>
      </main>
      <Cursors />
    </>
  )
}
