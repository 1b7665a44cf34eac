import { type FormEvent, type KeyboardEvent, type ReactNode, useState } from "react"
import { MAX_LINE_LENGTH } from "../Room.js"

interface Props {
  readonly text: string
  /** Gets the new text, or the old one if the visitor has cancelled. */
  readonly onDone: (text: string) => void
}

const focus = (input: HTMLInputElement | null): void => input?.focus()

/** Takes the place of a line's text while its author changes it. */
export const LineEditor = ({ text, onDone }: Props): ReactNode => {
  const [typed, setTyped] = useState(text)
  const save = (event: FormEvent): void => {
    event.preventDefault()
    if (typed.trim() !== "") onDone(typed)
  }
  const cancelOnEscape = (event: KeyboardEvent): void => {
    if (event.key !== "Escape" || event.nativeEvent.isComposing) return
    event.stopPropagation()
    onDone(text)
  }
  return (
    <form className="row" onSubmit={save} onKeyDown={cancelOnEscape}>
      <input
        ref={focus}
        aria-label="Edited line"
        required
        maxLength={MAX_LINE_LENGTH}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
      <button type="submit" className="primary">
        Save
      </button>
      <button type="button" className="icon close" aria-label="Cancel" title="Cancel" onClick={() => onDone(text)} />
    </form>
  )
}
