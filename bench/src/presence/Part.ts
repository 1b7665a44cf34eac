import type { Part } from "../harness/Part.js"
import type { Contender } from "./Contender.js"

export const CONTENDERS: Readonly<Record<string, () => Promise<Contender>>> = {
  floodmesh: async () => (await import("./Floodmesh.js")).floodmesh,
  yjs: async () => (await import("./Yjs.js")).yjs
}

export const presence: Part = {
  title: `A room of 50 on one relay. Bytes are TCP payload per member, from the relay (down) and to it (up): for a minute
of idling, for filling the room, and for one member's change of state. Silent is the time from a link going silent
until its member is off every roster. Yjs awareness runs on y-websocket's client, unsigned and plain; that client
sends each update that it hears back to the relay.`,
  contenders: Object.keys(CONTENDERS),
  rounds: 1,
  together: true,
  targets: (median) => [
    { name: "silent worst s: floodmesh", value: median("floodmesh", "silent worst s"), atMost: 10 },
    ...["idle down", "idle up", "fill down", "change down", "silent s"].map((figure) => ({
      name: `${figure}: floodmesh / yjs (lower is better)`,
      value: median("floodmesh", figure) / median("yjs", figure)
    }))
  ]
}
