/** `node bench/dist/roster/child.js SIZE`: the reader's process, which starts the room's. */
import { fork } from "node:child_process"
import { once } from "node:events"
import { BroadcastLive, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Stream from "effect/Stream"
import { report, until } from "../harness/Child.js"
import { runForGood } from "../harness/Nodes.js"
import { cpuMicros } from "../harness/Usage.js"

/** The room is never more than this above its size. */
const STEP = 10
const WARM_UP_STEPS = 30
const STEPS = 30

const size = Number(process.argv[2])
const room = fork(new URL("room.js", import.meta.url), [String(size)], { execArgv: [] }).on("exit", () =>
  process.exit(1)
)
const [url] = await once(room, "message")

let online = 0
let changed = (): void => {}
await Effect.gen(function* () {
  const node = Layer.provide(BroadcastLive, WebSocketTransport.layer({ urls: [url] }))
  const { events } = Context.get(yield* Layer.build(Layer.provide(PresenceLive, node)), Presence)
  yield* Stream.runForEach(events, ({ _tag }) =>
    Effect.sync(() => {
      if (_tag !== "Joined" && _tag !== "Left") return
      online += _tag === "Joined" ? 1 : -1
      changed()
    })
  ).pipe(Effect.forkScoped)
}).pipe(runForGood)
await until(() => online === size + 1)

const spent = { join: 0, leave: 0 }
for (let step = -WARM_UP_STEPS; step < STEPS; step++) {
  for (const request of ["join", "leave"] as const) {
    const before = cpuMicros()
    for (let i = 0; i < STEP; i++) {
      await new Promise<void>((resolve) => {
        changed = resolve
        room.send(request)
      })
    }
    if (step >= 0) spent[request] += cpuMicros() - before
  }
}
await report({ "join µs": spent.join / STEPS / STEP, "leave µs": spent.leave / STEPS / STEP })
