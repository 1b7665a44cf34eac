import { type ReactNode, useEffect, useRef, useState } from "react"
import { roomLink } from "./Address.js"

const NOTICE_MS = 2000

/** The room's URL, and a button that copies it. */
export const RoomLink = (): ReactNode => {
  const field = useRef<HTMLInputElement>(null)
  const [notice, setNotice] = useState<string>()
  useEffect(() => {
    if (notice === undefined) return
    const timer = setTimeout(setNotice, NOTICE_MS, undefined)
    return () => clearTimeout(timer)
  }, [notice])
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(roomLink())
      setNotice("Copied")
    } catch {
      // A page on plain http has no clipboard, so the visitor copies the selection.
      field.current?.select()
      setNotice("Selected")
    }
  }
  return (
    <div className="share">
      <input ref={field} aria-label="Room link" readOnly value={roomLink()} onFocus={({ target }) => target.select()} />
      <button type="button" aria-live="polite" onClick={copy}>
        {notice ?? "Copy link"}
      </button>
    </div>
  )
}
