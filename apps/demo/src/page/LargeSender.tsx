import { clientAtom, useAtomValue } from "@floodmesh/react"
import { type ReactNode, useState } from "react"
import { sendLarge } from "../LargeMessage.js"
import { shownName } from "./Persons.js"
import { rosterAtom } from "./Roster.js"

/** Sends a large message to another tab, or else to a bot, and shows how much of it has arrived. */
export const LargeSender = (): ReactNode => {
  const client = useAtomValue(clientAtom)
  const [, ...others] = useAtomValue(rosterAtom)
  const next = others.find(({ bot }) => bot === false) ?? others.find(({ bot }) => bot)
  const [percent, setPercent] = useState<number>()
  const [report, setReport] = useState<string>()
  const canSend = percent === undefined && next !== undefined
  const send = async (): Promise<void> => {
    if (!canSend) return
    const name = shownName(next.name)
    const start = performance.now()
    setPercent(0)
    setReport(`On its way to ${name}…`)
    const outcome = await client.run(sendLarge(next.id, setPercent)).then(
      () => `It reached ${name} in ${((performance.now() - start) / 1000).toFixed(1)} s.`,
      () => `It was cut off on its way to ${name}.`
    )
    setPercent(undefined)
    setReport(outcome)
  }
  return (
    <div className="large">
      <button type="button" aria-disabled={!canSend} onClick={send}>
        Send a 1 MB message
      </button>
      <div>
        <small aria-live="polite">
          {report ?? (canSend && "Chat and cursors stay live beside it.")}{" "}
          {next === undefined && "Nobody is here to send one to."}
        </small>
        {percent !== undefined && <progress aria-label="Arrived so far" value={percent} max={100} />}
      </div>
    </div>
  )
}
