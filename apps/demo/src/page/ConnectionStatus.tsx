import { type Status, statusAtom, useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { relay } from "./Address.js"

const WORDS: Readonly<Record<Status["state"], string>> = {
  connecting: "Connecting…",
  online: `Connected to relay ${relay}`,
  offline: `Offline, redialling relay ${relay}…`,
  failed: "Cannot join"
}

/** The reason is spelt out only when the node has given up, since the visitor then has to act. */
export const ConnectionStatus = (): ReactNode => {
  const { state, reason } = useAtomValue(statusAtom)
  return (
    <p role="status" className="connection" data-state={state} title={reason}>
      {state === "failed" && reason ? `${WORDS.failed}: ${reason}` : WORDS[state]}
    </p>
  )
}
