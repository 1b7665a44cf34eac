import type { JournalStatus } from "@floodmesh/core"
import { type ReactNode, useEffect, useRef, useState } from "react"
import { KEEP } from "../Room.js"

interface Props {
  readonly status: JournalStatus
  readonly isEmpty: boolean
  readonly load: () => Promise<void>
}

const wordsFor = ({ state, hasOlder }: JournalStatus, isEmpty: boolean): string => {
  if (state === "loading") return "Loading…"
  if (state !== "current") return ""
  if (hasOlder) return "Loading older lines…"
  return `${isEmpty ? "Nobody has written here yet" : "This is the beginning"}. Lines are kept for ${KEEP}.`
}

/** The top of a conversation. It loads older lines when it comes into view. Give it the first line's id as its key. */
export const Older = ({ status, isEmpty, load }: Props): ReactNode => {
  const top = useRef<HTMLParagraphElement>(null)
  const [failure, setFailure] = useState<string>()
  // A load may find only entries that are no lines. The top then stays in view, and has to be looked at again.
  const [loads, setLoads] = useState(0)
  const canLoad = status.state === "current" && status.hasOlder
  useEffect(() => {
    if (!canLoad || top.current === null) return
    const observer = new IntersectionObserver((changes) => {
      if (!changes.some(({ isIntersecting }) => isIntersecting)) return
      load().then(
        () => setLoads(loads + 1),
        ({ message }: Error) => setFailure(message)
      )
    })
    observer.observe(top.current)
    return () => observer.disconnect()
  }, [canLoad, load, loads])
  return (
    <p ref={top} className="older">
      {failure === undefined ? wordsFor(status, isEmpty) : `Older lines cannot be loaded: ${failure}`}
    </p>
  )
}
