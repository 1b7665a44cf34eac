import { type ReactNode, useState } from "react"
import { DEFAULT_TOPIC } from "../Room.js"
import { Chat } from "./Chat.js"
import { Cursors } from "./Cursors.js"
import { Header } from "./Header.js"
import { MeshPanel } from "./MeshPanel.js"
import { People } from "./People.js"
import { ProfileForm } from "./ProfileForm.js"
import { Topics } from "./Topics.js"

/** The whole page. It needs a `BroadcastProvider` and a `SelfProvider` above it. */
export const App = (): ReactNode => {
  const [topic, setTopic] = useState(DEFAULT_TOPIC)
  return (
    <>
      <Header />
      <main>
        <div className="who">
          <ProfileForm />
          <People />
        </div>
        <div className="stage">
          <MeshPanel topic={topic} />
          <Topics current={topic} onOpen={setTopic} />
        </div>
        <Chat key={topic} topic={topic} />
      </main>
      <Cursors />
    </>
  )
}
