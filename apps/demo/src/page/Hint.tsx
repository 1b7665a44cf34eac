import { linksAtom, statusAtom, useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { relay, roomLink } from "./Address.js"
import { rosterAtom } from "./Roster.js"
import type { RelayControls } from "./useRelays.js"

interface Props extends Pick<RelayControls, "relays" | "failed"> {
  readonly directIsOn: boolean
}

const useAdvice = ({ relays, failed, directIsOn }: Props): readonly [fact: string, next: ReactNode] => {
  const { state } = useAtomValue(statusAtom)
  const links = useAtomValue(linksAtom)
  const hasCompany = useAtomValue(rosterAtom).some(({ bot }, index) => index > 0 && bot === false)
  const isLinked = links.some(({ direct }) => direct)
  const stopped = relays.flatMap(({ name, id }) => (id === null ? name : []))

  if (state === "connecting") return [`This tab is dialling relay ${relay}.`, "You can already write."]
  if (links.every(({ direct }) => direct)) {
    const canStart = !failed && stopped.includes(relay)
    const next = canStart
      ? `Lines stay pending until you start relay ${relay}.`
      : "Lines stay pending until it reconnects."
    return [isLinked ? "This tab has no relay, and you can still chat." : "This tab is cut off.", next]
  }
  if (isLinked) return ["This tab is linked directly to another.", "Now stop all relays, and keep chatting."]
  if (stopped.includes("b")) {
    return [
      "The mesh is split.",
      "Cursors and reactions stop at the gap. Lines cross it, through the relays' database."
    ]
  }
  if (!directIsOn) return ["Only the relays carry this tab's messages.", "Stop relay b to split the mesh."]
  if (hasCompany) {
    return [
      "No direct link so far, so the relays carry everything.",
      "A browser, a network or a switch can prevent one."
    ]
  }
  const running = ["c", "a", "b"].find((name) => name !== relay && !stopped.includes(name))
  return [
    "Tabs link to each other directly.",
    <a key="tab" href={roomLink(running ?? relay)} target="_blank" rel="noopener">
      Open a second tab
    </a>
  ]
}

/** Says what the drawing shows at the moment, and what to try next. */
export const Hint = (props: Props): ReactNode => {
  const [fact, next] = useAdvice(props)
  return (
    <p className="hint" aria-live="polite">
      <strong>{fact}</strong> <span>{next}</span>
    </p>
  )
}
