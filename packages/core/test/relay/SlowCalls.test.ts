/** An operator's call is answered in a bounded time, however slow a client or the database is. */
import { Effect } from "effect"
import { expect, it } from "vitest"
import { MemoryDatabase } from "../../src/testing/index.js"
import { CHAT, json } from "../journal/Chat.js"
import { authorize, guarded } from "../login/Logins.js"

it("a user's tab on a slow line holds up neither their other tab nor the caller for long", async () => {
  const f = await guarded()
  const { relay, run } = await f.relay("R", { authorize, maxOutboxBytes: 100_000 })
  await f.member("phone", { login: f.login("ann") })
  const desk = await f.member("desk", { login: f.login("ann") })
  await f.link(["phone", "R"], { delay: 10, rate: 2000 })
  await f.link(["desk", "R"], { delay: 10 })
  await f.time.run(5000)
  const answers = []
  for (let sent = 1; answers.at(-1)?._tag !== "Left" && sent <= 100; sent++) {
    void run(Effect.either(relay.sendToUser("default", "ann", new Uint8Array(60_000)))).then((it) => answers.push(it))
    await f.time.run(1000)
    expect(desk.directs).toHaveLength(sent)
    await f.time.until(() => answers.length === sent, 10_000)
  }
  expect(answers[0].right).toEqual({ peers: 2 })
  expect(answers.at(-1).left).toMatchObject({ _tag: "LimitExceeded", message: expect.stringContaining("1 of") })
})

it("writes do not wait out each other's timeouts when the database hangs", async () => {
  const f = await guarded()
  const database = await f.act(MemoryDatabase.make)
  const hang = () => Effect.delay(Effect.die("timed out"), 10_000)
  const { relay, run } = await f.relay("R", {
    authorize: undefined,
    database: { ...database, erase: hang, update: hang }
  })
  const errors = []
  for (const room of "abcd") {
    for (const call of [relay.eraseRoom(room), relay.appendEntry(...CHAT, json(room))]) {
      void run(Effect.flip(call)).then(({ _tag }) => errors.push(_tag))
    }
    await f.time.run(100)
  }
  await f.time.run(15_000)
  expect(errors).toEqual(Array(8).fill("DatabaseError"))
})
