import type { LinkInfo } from "@floodmesh/core"
import { linksAtom, type Status, statusAtom, useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { relay } from "./Address.js"

/** The reason is spelt out only when the node has given up, since the visitor then has to act. */
const wordsFor = ({ state, reason }: Status, links: ReadonlyArray<LinkInfo>): string => {
  if (state === "connecting") return "Connecting…"
  if (state === "offline") return `Offline, redialling relay ${relay}…`
  if (state === "failed") return reason ? `Cannot join: ${reason}` : "Cannot join"
  const count = links.filter(({ direct }) => direct).length
  if (count === 0) return `Connected to relay ${relay}`
  const tabs = count === 1 ? "1 tab" : `${count} tabs`
  return count < links.length ? `Connected to relay ${relay} and ${tabs}` : `Connected to ${tabs}, with no relay`
}

/** What this tab is linked to. */
export const ConnectionStatus = (): ReactNode => {
  const status = useAtomValue(statusAtom)
  return (
    <p role="status" className="connection" data-state={status.state} title={status.reason}>
      {wordsFor(status, useAtomValue(linksAtom))}
    </p>
  )
}
