import type { Part } from "../harness/Part.js"

export const roster: Part = {
  title: `A reader of presence.events, in a process of its own, while members come and go one at a time in a room of 100
or of 1,000. CPU is that process's, per join and per leave.`,
  contenders: ["100", "1000"],
  rounds: 1,
  targets: (median) =>
    ["join µs", "leave µs"].map((figure) => ({
      name: `${figure}: 1000 / 100`,
      value: median("1000", figure) / median("100", figure),
      atMost: 1.5
    }))
}
