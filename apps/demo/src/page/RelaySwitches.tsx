import type { ReactNode } from "react"
import type { RelayControls } from "./useRelays.js"

/** A button under each relay of the drawing, and one for them all. */
export const RelaySwitches = ({ relays, failed, command }: RelayControls): ReactNode => {
  const allStopped = relays.length > 0 && relays.every(({ id }) => id === null)
  return (
    <div className="relay-switches">
      {relays.map(({ name, id }) => (
        <button
          key={name}
          type="button"
          data-stopped={id === null}
          onClick={() => command(id === null ? "start" : "stop", name)}
        >
          {id === null ? "Start" : "Stop"} relay {name}
        </button>
      ))}
      <button type="button" className="primary" onClick={() => command(allStopped ? "start" : "stop")}>
        {allStopped ? "Start" : "Stop"} all relays
      </button>
      {failed && <p role="alert">The demo's server does not answer. Is it still running?</p>}
    </div>
  )
}
