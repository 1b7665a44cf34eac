import type { PeerId } from "@floodmesh/core"
import { messagesAtom, peersAtom, statusAtom, useAtomValue, usePublish } from "@floodmesh/react"
import { type ReactNode, useState } from "react"

const decoder = new TextDecoder()

const Id = ({ id }: { readonly id: PeerId }): ReactNode => <code title={id}>{id.slice(0, 8)}</code>

const Status = (): ReactNode => {
  const { state, reason } = useAtomValue(statusAtom)
  return <p role="status">{reason === undefined ? state : `${state}: ${reason}`}</p>
}

const Peers = (): ReactNode => (
  <ul aria-label="Peers">
    {useAtomValue(peersAtom).map((id) => (
      <li key={id}>
        <Id id={id} />
      </li>
    ))}
  </ul>
)

const Messages = (): ReactNode => (
  <ol aria-label="Messages">
    {useAtomValue(messagesAtom).map(({ id, origin, data }) => (
      <li key={id}>
        <Id id={origin} /> <bdi>{decoder.decode(data)}</bdi>
      </li>
    ))}
  </ol>
)

const MessageBox = (): ReactNode => {
  const publish = usePublish()
  const [text, setText] = useState("")
  const [failure, setFailure] = useState<string>()
  const send = (): void => {
    if (text.trim() === "") return
    setText("")
    setFailure(undefined)
    publish(text).catch((error: Error) => {
      setFailure(error.message)
      setText((typedSince) => typedSince || text)
    })
  }
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault()
        send()
      }}
    >
      <input aria-label="Message" autoComplete="off" value={text} onChange={(event) => setText(event.target.value)} />{" "}
      <button type="submit">Send</button>
      {failure !== undefined && <p role="alert">{failure}</p>}
    </form>
  )
}

/** The whole page. It needs a `BroadcastProvider` above it. */
export const App = (): ReactNode => (
  <main>
    <h1>floodmesh</h1>
    <Status />
    <h2>Peers</h2>
    <Peers />
    <h2>Messages</h2>
    <Messages />
    <MessageBox />
  </main>
)
