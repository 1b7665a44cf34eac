import { useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { unreadAtom } from "./Conversations.js"

/** A journal opens with its latest 50 lines, so a higher count may be too low. */
const MAX_COUNT = 20

/** Marks a conversation that has new lines. */
export const Unread = ({ id }: { readonly id: string }): ReactNode => {
  const count = useAtomValue(unreadAtom(id))
  if (count === 0) return null
  const shown = count > MAX_COUNT ? `${MAX_COUNT}+` : count
  return (
    <span className="unread" role="img" aria-label={`${shown} unread`}>
      {shown}
    </span>
  )
}
