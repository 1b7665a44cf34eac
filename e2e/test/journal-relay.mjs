// A relay with a database, for a test that forks it. It loads, waits for `{ location }`, and answers with its port.
// After `{ die }` it kills itself with SIGKILL in its next transaction: `before`, `during` or `after` the commit.
import { once } from "node:events"
import { openDatabase } from "@floodmesh/database"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import * as Effect from "effect/Effect"

process.on("disconnect", () => process.exit())
process.send("loaded")
const [{ location }] = await once(process, "message")
let order = {}
process.on("message", (message) => {
  order = message
})
const die = () => process.kill(process.pid, "SIGKILL")

const mortal = (database) => ({
  ...database,
  update: (lookups, decide) => {
    let moment
    const deciding = (found) => {
      const updates = decide(found)
      if (updates.length > 0) moment = order.die
      if (moment === "before") die()
      if (moment === "during") setImmediate(die)
      return updates
    }
    return Effect.tap(database.update(lookups, deciding), () => moment && die())
  }
})

Effect.gen(function* () {
  const { port } = yield* WebSocketRelay.make({ port: 0, database: mortal(yield* openDatabase(location)) })
  process.send({ port })
  yield* Effect.never
}).pipe(Effect.scoped, Effect.runPromise)
