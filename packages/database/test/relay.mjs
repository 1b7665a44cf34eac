// Stands in for a relay in another process: node relay.mjs LOCATION append|freeze|freeze-reading|remove
import { writeSync } from "node:fs"
import * as Effect from "effect/Effect"
import { write } from "../../core/dist/testing/SampleJournals.js"
import { openDatabase } from "../dist/index.js"

const [location, job] = process.argv.slice(2)
const chat = { room: "lobby", name: "chat" }
const say = (line) => writeSync(1, `${line}\n`)
const freeze = () => {
  say("frozen")
  process.kill(process.pid, "SIGSTOP")
}

const jobs = {
  *append(database) {
    for (let n = 0; n < 100_000; n++) {
      yield* write(database, [[chat, [{ append: `${process.pid}-${n}` }]]])
      say(`${process.pid}-${n}`)
      yield* Effect.sleep(1)
    }
  },
  *remove(database) {
    yield* write(database, [[chat, [{ remove: "doomed" }]]])
    process.kill(process.pid, "SIGKILL")
  },
  // While it holds the room's lock. When it is let go on, it tries to save an entry.
  *freeze(database) {
    const frozen = {
      update: (lookups, decide) =>
        database.update(lookups, (found) => {
          freeze()
          return decide(found)
        })
    }
    const result = yield* Effect.either(write(frozen, [[chat, [{ append: "late" }]]]))
    say(result._tag === "Left" ? result.left._tag : "saved")
  },
  // While the server sends it more than a socket holds.
  *"freeze-reading"(database) {
    const ids = Array.from({ length: 12 }, (_, n) => `large-${n}`)
    yield* write(database, [[chat, ids.map((append) => ({ append, body: new Uint8Array(2 ** 20) }))]])
    setImmediate(() => setImmediate(freeze))
    yield* database.update([{ ...chat, ids, edits: [] }], () => [])
  }
}

await Effect.runPromise(Effect.scoped(Effect.flatMap(openDatabase(location), Effect.fnUntraced(jobs[job]))))
