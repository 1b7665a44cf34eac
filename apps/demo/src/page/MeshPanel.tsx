import { graphAtom, useAtomValue } from "@floodmesh/react"
import { type ReactNode, useState } from "react"
import { DirectLinks } from "./DirectLinks.js"
import { Hint } from "./Hint.js"
import { LargeSender } from "./LargeSender.js"
import { MeshView } from "./MeshView.js"
import { ReactionBar } from "./ReactionBar.js"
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
export const MeshPanel = (): ReactNode => {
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
      <Hint relays={controls.relays} failed={controls.failed} directIsOn={direct.isOn} />
      <MeshView relays={controls.relays} isSlow={slow.isOn} />
      <ReactionBar />
      <RelaySwitches {...controls} />
      <div className="controls">
        <Switch
          label="Direct links"
          note={direct.isOn ? "Tabs may link by WebRTC." : "This tab uses only its relay."}
          {...direct}
        />
        <Switch
          label="Slow link"
          note={slow.isOn ? "This tab is held to 1 Mbit/s." : "This tab runs at full speed."}
          {...slow}
        />
        <LargeSender />
      </div>
    </section>
  )
}
