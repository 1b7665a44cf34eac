import type { Part, Target } from "../harness/Part.js"
import type { Contender } from "../relay/Contender.js"

interface Way extends Pick<Contender, "serve"> {
  readonly spectator: boolean
  /** Whether a client's rooms share one socket. */
  readonly isShared: boolean
}

const way = (spectator: boolean, isShared: boolean) => async (): Promise<Way> => ({
  serve: (await import("../relay/Floodmesh.js")).floodmesh({}).serve,
  spectator,
  isShared
})

export const CONTENDERS: Readonly<Record<string, () => Promise<Way>>> = {
  "member-room": way(false, true),
  "member-socket": way(false, false),
  "spectator-room": way(true, true),
  "spectator-socket": way(true, false)
}

export const rooms: Part = {
  title: `What an idle client costs a relay in a room that is already open there: as an extra room on its connection, or on
a socket of its own. 50 clients each join 80 more rooms. Heap includes buffers; bytes are TCP payload, both ways.`,
  contenders: Object.keys(CONTENDERS),
  rounds: 1,
  together: true,
  targets: (median) =>
    ["member", "spectator"].flatMap((who) => {
      const ratio = (figure: string): Target => ({
        name: `${figure}: ${who}-room / ${who}-socket`,
        value: median(`${who}-room`, figure) / median(`${who}-socket`, figure)
      })
      // RSS gets no verdict: V8 gives memory back when it likes, so the growth can even be negative.
      const judged = ["heap kB", "CPU µs/s", "bytes/min"].map((figure) => ({ ...ratio(figure), atMost: 0.5 }))
      return [...judged, ratio("RSS kB")]
    })
}
