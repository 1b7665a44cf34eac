import { expect, it } from "vitest"
import { LoginRefused } from "../dist/node/index.js"
import { enter, eventually, startRelay, withLogins } from "./Rooms.js"

const ada = JSON.stringify({ user: "ada" })

it("a fixed login that has expired is shown once, and the room says why it has failed", async () => {
  let tries = 0
  const { url } = await startRelay({ authorize: (request) => ++tries && withLogins.authorize(request) })
  const room = enter(url, { login: JSON.stringify({ user: "ada", expiresAt: 1 }) })
  await expect(room.ready).rejects.toMatchObject({ code: "NodeStopped", reason: "refused" })
  expect([room.status.get(), tries]).toEqual([{ state: "failed", reason: expect.stringContaining("expired") }, 1])
})

it("a login function that has no session yet is asked again", async () => {
  const { url } = await startRelay(withLogins)
  const answers = [null, null]
  const room = enter(url, { login: () => (answers.length > 0 ? answers.pop() : ada) })
  await room.ready
  expect([room.online.get()[0].user, answers]).toEqual(["ada", []])
})

it("a login function that throws LoginRefused ends the room with that reason", async () => {
  const { url } = await startRelay(withLogins)
  const room = enter(url, { login: () => Promise.reject(new LoginRefused("signed out")) })
  await expect(room.ready).rejects.toMatchObject({ code: "NodeStopped" })
  await eventually(() =>
    expect(room.status.get()).toEqual({ state: "failed", reason: expect.stringContaining("signed out") })
  )
})
