import { clientAtom, useAtomValue } from "@floodmesh/react"
import * as Effect from "effect/Effect"
import { type ReactNode, useEffect, useState } from "react"
import { LARGE_BYTES, sendLarge } from "../LargeMessage.js"
import { shownName } from "./Persons.js"
import { rosterAtom } from "./Roster.js"
import { SlowLink } from "./SlowLink.js"

const PATIENCE = "1 minute"
const METER_MILLIS = 100

/** Fills as the bytes leave this tab. */
const Progress = (): ReactNode => {
  const [bytes, setBytes] = useState(0)
  useEffect(() => {
    const read = SlowLink.meter()
    const timer = setInterval(() => setBytes(read()), METER_MILLIS)
    return () => clearInterval(timer)
  }, [])
  return <progress aria-label="Sent so far" value={bytes} max={LARGE_BYTES} />
}

/** Sends a large message to another tab, or else to a bot, and says how long it took to arrive. */
export const LargeSender = (): ReactNode => {
  const client = useAtomValue(clientAtom)
  const [, ...others] = useAtomValue(rosterAtom)
  const next = others.find(({ bot }) => bot === false) ?? others.find(({ bot }) => bot)
  const [state, setState] = useState({ sending: false, text: "Chat and cursors stay live beside it." })
  const send = async (): Promise<void> => {
    if (state.sending) return
    if (next === undefined) return setState({ sending: false, text: "Nobody is here to send it to." })
    const name = shownName(next.name)
    setState({ sending: true, text: `On its way to ${name}…` })
    const start = performance.now()
    const text = await client.run(Effect.timeout(sendLarge(next.id), PATIENCE)).then(
      () => `It reached ${name} in ${((performance.now() - start) / 1000).toFixed(1)} s.`,
      () => `${name} has not confirmed it.`
    )
    setState({ sending: false, text })
  }
  return (
    <div className="large">
      <button type="button" aria-disabled={state.sending} onClick={send}>
        Send a 1 MB message
      </button>
      <div>
        <small className="name" aria-live="polite">
          {state.text}
        </small>
        {state.sending && <Progress />}
      </div>
    </div>
  )
}
