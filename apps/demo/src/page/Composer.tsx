import { useAtom } from "@effect-atom/atom-react/Hooks"
import { type FormEvent, type ReactNode, useEffect, useState } from "react"
import { type Line, MAX_LINE_LENGTH } from "../Room.js"
import { draftAtom, isTopic } from "./Conversations.js"
import { useSelf } from "./SelfProvider.js"

/** How long after the last key a person still counts as typing. */
const TYPING_MS = 4000

interface Props {
  /** The conversation's id. */
  readonly id: string
  readonly placeholder: string
  readonly onSend: (line: Line) => void
}

/** The message box. It keeps its draft, and in a topic it tells the room that the visitor is typing. */
export const Composer = ({ id, placeholder, onSend }: Props): ReactNode => {
  const { card, update } = useSelf()
  const [text, setText] = useAtom(draftAtom(id))
  const [isTouched, setIsTouched] = useState(false)
  useEffect(() => {
    update({ typing: isTouched && text !== "" && isTopic(id) ? id : null })
    const timer = setTimeout(update, TYPING_MS, { typing: null })
    return () => clearTimeout(timer)
  }, [isTouched, text, id, update])
  useEffect(() => () => update({ typing: null }), [update])
  const send = (event: FormEvent): void => {
    event.preventDefault()
    if (text.trim() === "") return
    onSend({ ...card, text })
    setText("")
  }
  return (
    <form className="row" onSubmit={send}>
      <input
        data-main-box
        aria-label="Message"
        placeholder={placeholder}
        autoComplete="off"
        maxLength={MAX_LINE_LENGTH}
        value={text}
        onChange={({ target }) => {
          setText(target.value)
          setIsTouched(true)
        }}
      />
      <button type="submit" className="primary">
        Send
      </button>
    </form>
  )
}
