import { linksAtom, useAtomValue } from "@floodmesh/react"
import type { ReactNode } from "react"
import { DEFAULT_ROOM, type Relays } from "../Room.js"
import { relay, room, roomLink, secret } from "./Address.js"
import { rosterAtom } from "./Roster.js"

interface Props {
  readonly relays: Relays
  readonly directIsOn: boolean
}

const hasBots = room === DEFAULT_ROOM && secret === undefined

const useAdvice = ({ relays, directIsOn }: Props): readonly [fact: string, next: ReactNode] => {
  const isLinked = useAtomValue(linksAtom).some(({ direct }) => direct)
  const hasCompany = useAtomValue(rosterAtom).some(({ bot }, index) => index > 0 && bot === false)
  const stopped = relays.flatMap(({ name, id }) => (id === null ? name : []))
  if (isLinked && stopped.length > 0 && stopped.length === relays.length) {
    const bots = hasBots ? " The bots have no direct links, so they are away." : ""
    return ["Every relay is stopped, and you can still chat.", `Say something.${bots}`]
  }
  if (isLinked) return ["This tab is linked directly to another.", "Now stop all relays, and keep chatting."]
  if (stopped.includes(relay)) return ["This tab is cut off.", `Start relay ${relay}, and the chat fills in.`]
  if (stopped.includes("b")) return ["The mesh is split.", "Say something, then start relay b and watch it heal."]
  if (!directIsOn) return ["Only the relays carry this tab's messages.", "Stop relay b to split the mesh."]
  if (hasCompany) {
    return [
      "No direct link so far, so the relays carry everything.",
      "A browser, a network or a switch can prevent one."
    ]
  }
  return [
    "Tabs link to each other directly.",
    <a key="tab" href={roomLink(relay === "c" ? "a" : "c")} target="_blank" rel="noopener">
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
