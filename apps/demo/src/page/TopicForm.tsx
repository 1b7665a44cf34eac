import { type FormEvent, type ReactNode, useState } from "react"

const MAX_TOPIC_LENGTH = 32

/** Joins a topic by name, which makes it if nobody is in it. "Tea Time" and "#tea-time" are the same topic. */
export const TopicForm = ({ onJoin }: { readonly onJoin: (topic: string) => void }): ReactNode => {
  const [text, setText] = useState("")
  const submit = (event: FormEvent): void => {
    event.preventDefault()
    const name = text.replaceAll("#", "").trim().toLowerCase().replace(/\s+/g, "-")
    if (name !== "") onJoin(`#${name}`)
    setText("")
  }
  return (
    <form className="row" onSubmit={submit}>
      <input
        aria-label="Topic to join or create"
        placeholder="#new-topic"
        autoComplete="off"
        maxLength={MAX_TOPIC_LENGTH}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <button type="submit">Join</button>
    </form>
  )
}
