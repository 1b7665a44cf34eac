import { type FormEvent, type ReactNode, useEffect, useState } from "react"
import { type Line, MAX_LINE_LENGTH } from "../Room.js"
import { useSelf } from "./SelfProvider.js"

/** How long after the last key a person still counts as typing. */
const TYPING_MS = 4000

interface Props {
  readonly placeholder: string
  /** Where the room is told that the visitor types. Nothing in a private conversation. */
  readonly topic: string | null
  readonly onSend: (line: Line) => Promise<unknown>
}

/** The message box. A message that cannot be sent is put back in it. */
export const Composer = ({ placeholder, topic, onSend }: Props): ReactNode => {
  const { name, hue, update } = useSelf()
  const [text, setText] = useState("")
  const [failure, setFailure] = useState<string>()
  useEffect(() => {
    update({ typing: text === "" ? null : topic })
    const timer = setTimeout(update, TYPING_MS, { typing: null })
    return () => clearTimeout(timer)
  }, [text, topic, update])
  const send = (event: FormEvent): void => {
    event.preventDefault()
    if (text.trim() === "") return
    setText("")
    setFailure(undefined)
    onSend({ name, hue, bot: false, text }).catch((error: Error) => {
      setFailure(error.message)
      setText((typedSince) => typedSince || text)
    })
  }
  return (
    <form onSubmit={send}>
      {failure !== undefined && <p role="alert">{failure}</p>}
      <div className="row">
        <input
          aria-label="Message"
          placeholder={placeholder}
          autoComplete="off"
          maxLength={MAX_LINE_LENGTH}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        <button type="submit" className="primary">
          Send
        </button>
      </div>
    </form>
  )
}
