/** `node --expose-gc bench/dist/scale/child.js SCENARIO` */
import { choose, report } from "../harness/Child.js"
import { cpuMicros, memory } from "../harness/Usage.js"
import { star } from "../mesh/Contender.js"
import { floodmesh } from "../mesh/Floodmesh.js"
import { startTraffic, type Traffic } from "../mesh/Traffic.js"
import { COST, GROWTH, SCENARIOS, STORE_BYTES } from "./Part.js"

const AT_ONCE = 20
const EACH = 10
const WARM_UP_MESSAGES = 4000

const { peers, origins, messages } = choose(SCENARIOS, process.argv[2])
const contender = floodmesh({ maxStoreBytes: STORE_BYTES })

/** The origins take turns, so that a wave has the same shape however many there are. */
const send = async ({ wave }: Traffic, origins: number, messages: number): Promise<void> => {
  for (let turn = 0; turn < messages / EACH; turn += AT_ONCE) await wave(AT_ONCE, EACH, 1 + (turn % origins))
}

// On nodes of its own, so that those measured start empty.
await send(await startTraffic(contender, star(AT_ONCE)), AT_ONCE, WARM_UP_MESSAGES)

const traffic = await startTraffic(contender, star(peers))
await traffic.wave(1, 1)
const [before, start] = [memory(), cpuMicros()]
await send(traffic, origins, messages)
const cost = (cpuMicros() - start) / (messages * peers)
await report({ [COST]: cost, [GROWTH]: (memory().live - before.live) / (peers + 1) / 1000 })
