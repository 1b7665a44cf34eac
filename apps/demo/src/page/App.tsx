import { useAtom } from "@effect-atom/atom-react/Hooks"
import { useAtomValue } from "@floodmesh/react"
import { type ReactNode, useEffect, useState } from "react"
import { DEFAULT_TOPIC } from "../Room.js"
import { isTopic, joinedAtom, NOTES, openAtom } from "./Conversations.js"
import { Cursors } from "./Cursors.js"
import { showChat, useKeptFocus } from "./Focus.js"
import { Header } from "./Header.js"
import { MeshPanel } from "./MeshPanel.js"
import { NotesPanel } from "./NotesPanel.js"
import { People } from "./People.js"
import { PrivateChat } from "./PrivateChat.js"
import { ProfileForm } from "./ProfileForm.js"
import { RoomPanel } from "./RoomPanel.js"
import { TopicChat } from "./TopicChat.js"
import { Topics } from "./Topics.js"

/** The whole page. It needs a `BroadcastProvider` and a `SelfProvider` above it. */
export const App = (): ReactNode => {
  const [current, setCurrent] = useAtom(openAtom)
  const [lastTopic = DEFAULT_TOPIC] = useAtomValue(joinedAtom)
  const [openings, setOpenings] = useState(0)
  const open = (id: string): void => {
    setCurrent(id)
    setOpenings(openings + 1)
  }
  useKeptFocus()
  useEffect(() => {
    if (openings > 0) showChat()
  }, [openings])
  return (
    <>
      <Header />
      <main>
        <div className="talk">
          <nav className="panel places" aria-label="Conversations">
            <Topics current={current} onOpen={open} />
            <People current={current} onOpen={open} />
          </nav>
          {current === NOTES ? (
            <NotesPanel />
          ) : isTopic(current) ? (
            <TopicChat key={current} topic={current} />
          ) : (
            <PrivateChat key={current} theirKey={current} onClose={() => open(lastTopic)} />
          )}
        </div>
        <MeshPanel />
      </main>
      <footer className="panel settings">
        <ProfileForm />
        <RoomPanel />
      </footer>
      <Cursors />
    </>
  )
}
