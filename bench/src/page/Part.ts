import { CONTENDERS } from "../cursors/Part.js"
import type { Part } from "../harness/Part.js"

export const page: Part = {
  title: `The cursor room again, with one of its 16 members in Chromium (set CHROMIUM to its path if it is not
/usr/bin/chromium). The time is that page's main thread's, per update that it received.`,
  contenders: Object.keys(CONTENDERS),
  rounds: 1,
  targets: (median) =>
    ["floodmesh", "floodmesh-trusting"].map((ours) => ({
      name: `main thread µs: ${ours} / yjs`,
      value: median(ours, "main thread µs") / median("yjs", "main thread µs")
    }))
}
