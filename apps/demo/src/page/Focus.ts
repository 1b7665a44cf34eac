/** Where the keyboard's focus goes when the visitor opens a conversation, or when the control that had it goes away. */
import { useEffect } from "react"

/** Focuses the open conversation's text box. On a touch screen that would raise the keyboard, so its panel is taken. */
export const focusChat = (): void => {
  const panel = document.querySelector<HTMLElement>(".chat")
  const box = matchMedia("(pointer: coarse)").matches ? null : panel?.querySelector<HTMLElement>("[data-main-box]")
  const target = box ?? panel
  target?.focus({ preventScroll: true })
}

/** Also brings the conversation onto the screen. */
export const showChat = (): void => {
  focusChat()
  document.querySelector(".chat")?.scrollIntoView({ block: "nearest" })
}

/** Starts the focus in the chat, and returns it there whenever the element that has it is removed. */
export const useKeptFocus = (): void =>
  useEffect(() => {
    let focused: EventTarget | null = null
    const note = ({ target }: FocusEvent): void => {
      focused = target
    }
    const observer = new MutationObserver(() => {
      if (focused instanceof Node && !focused.isConnected && document.activeElement === document.body) focusChat()
    })
    document.addEventListener("focusin", note)
    observer.observe(document.body, { childList: true, subtree: true })
    focusChat()
    return () => {
      document.removeEventListener("focusin", note)
      observer.disconnect()
    }
  }, [])
