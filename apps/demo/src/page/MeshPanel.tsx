import { graphAtom, useAtomValue } from "@floodmesh/react"
import { type ReactNode, useState } from "react"
import { DirectLinks } from "./DirectLinks.js"
import { Hint } from "./Hint.js"
import { LargeSender } from "./LargeSender.js"
import { MeshView } from "./MeshView.js"
import { RelaySwitches } from "./RelaySwitches.js"
import { SlowLink } from "./SlowLink.js"
import { Switch } from "./Switch.js"
import { useRelays } from "./useRelays.js"

/** Mirrors a transport's switch in React's state. */
const useSwitch = (
  target: Pick<typeof SlowLink, "isOn" | "turn">
): { readonly isOn: boolean; readonly onTurn: (isOn: boolean) => void } => {
  const [isOn, setIsOn] = useState(target.isOn)
  const onTurn = (next: boolean): void => {
    target.turn(next)
    setIsOn(next)
  }
  return { isOn, onTurn }
}

/** The drawing of the mesh, a line on what to try, and the controls to try it with. */
export const MeshPanel = ({ topic }: { readonly topic: string }): ReactNode => {
  const reached = useAtomValue(graphAtom).nodes.flatMap(({ key, attributes }) => (attributes.relay ? key : []))
  const controls = useRelays(reached.join())
  const direct = useSwitch(DirectLinks)
  const slow = useSwitch(SlowLink)
  return (
    <section className="panel stage">
      <div className="row">
        <h2>The mesh, live</h2>
        <small className="legend">by relay</small>
        <small className="legend legend-direct">direct</small>
      </div>
      <Hint relays={controls.relays} directIsOn={direct.isOn} />
      <MeshView topic={topic} relays={controls.relays} isSlow={slow.isOn} />
      <RelaySwitches {...controls} />
      <div className="controls">
        <Switch label="Direct links" note="Turn off to see a split and a heal." {...direct} />
        <Switch label="Slow link" note="Holds this tab's links to 1 Mbit/s." {...slow} />
        <LargeSender />
      </div>
    </section>
  )
}
