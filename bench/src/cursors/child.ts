/** `node [--cpu-prof] bench/dist/cursors/child.js CONTENDER [SECONDS]`: the members' process, which starts the relay's. */
import { setTimeout as sleep } from "node:timers/promises"
import { choose, report } from "../harness/Child.js"
import { startHost } from "../harness/Host.js"
import { cpuMicros } from "../harness/Usage.js"
import { CONTENDERS } from "./Part.js"
import { fillRoom, MEMBERS } from "./Room.js"

const WARM_UP_SECONDS = 6

const [name = "", seconds = 4] = process.argv.slice(2)
const { join } = await choose(CONTENDERS, name)()
const host = await startHost<number>("cursors", name)
const heard = await fillRoom(join, `ws://127.0.0.1:${host.address}`, MEMBERS)
await sleep(WARM_UP_SECONDS * 1000)
const [relay, members, before] = [await host.cpuMicros(), cpuMicros(), heard()]
await sleep(Number(seconds) * 1000)
const updates = heard() - before
await report({
  "updates/s": updates / Number(seconds),
  "member µs": (cpuMicros() - members) / updates,
  "relay µs": ((await host.cpuMicros()) - relay) / updates
})
