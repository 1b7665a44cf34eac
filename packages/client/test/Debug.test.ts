import { MemoryDatabase } from "@floodmesh/core/testing"
import { Effect } from "effect"
import { expect, it, onTestFinished, vi } from "vitest"
import { connect, join, LoginRefused } from "../dist/node/index.js"
import { never, nothingListening, otherWebSocket, plainProxy, wrongPath } from "./Causes.js"
import { enter, eventually, startRelay, withLogins } from "./Rooms.js"

/** `says` waits until the lines match these patterns, in this order. */
const recorder = () => {
  const lines = []
  const says = (...patterns) => eventually(() => expect(lines.join("\n")).toMatch(new RegExp(patterns.join("[^]*"))))
  return { lines, says, debug: (line) => lines.push(line) }
}

const watch = (url, options?) => {
  const log = recorder()
  return { ...log, room: enter(url, { ...options, debug: log.debug }) }
}

it("tells each step from the dial to the close, and no login, secret or credentials", async () => {
  const way = await (await startRelay({ authorize: () => ({ user: "ada" }) })).line()
  const url = `${way.url.replace("//", "//me:hunter2@")}/lobby?key=hunter2`
  const { room, lines, says } = watch(url, { login: async () => "hunter2", secret: "hunter2" })
  await says(
    "joining as [0-9a-f]{64}, in private: ~",
    `dialling ${way.url}/`,
    "socket open",
    "the relay asks for a login",
    "waiting for the app's login function",
    "login function answered after \\d+ ms",
    "sent the login",
    "handshake accepted",
    "the relay has no database",
    "roster complete; other members: 0"
  )
  way.cut()
  await says("lost the link", "trying again in \\d+ ms", "handshake accepted")
  await room.close()
  expect(lines.at(-1)).toMatch(/stopped: closed$/)
  for (const line of lines) expect(line).toMatch(/^floodmesh lobby \+\d+\.\d{3}s (?!.*hunter2).+$/)
})

it.each([
  ["nothing listens", nothingListening, "ECONNREFUSED"],
  ["a proxy does not upgrade", plainProxy, "426 .*Upgrade header"],
  ["the path is wrong", wrongPath, "404 .*no relay is at that path"]
])("says so when %s, also on a shared socket", async (_, start, cause) => {
  const url = await start()
  await watch(url).says(`dialling ${url}`, `no link to ${url}: .*${cause}`, "trying again in")
  const { debug, says } = recorder()
  const connection = connect(url.replace("/lobby", ""), { debug })
  onTestFinished(connection.close)
  connection.join("lobby")
  await says("waiting for the shared socket", "shared socket: dialling", cause, "shared socket: trying again in")
})

it("says when a WebSocket server is not a relay", async () => {
  await watch(await otherWebSocket(), { handshakeTimeout: 200 }).says("socket open", "is it a floodmesh relay")
})

it("tells a login function that hangs from an authorize that hangs", async () => {
  const { url } = await startRelay({ authorize: never })
  const [app, relay] = [never, () => "ada"].map((login) => watch(url, { login, handshakeTimeout: 1500 }))
  await app.says("waiting for the app's login function", "had not answered after \\d+ ms")
  await relay.says("waiting for the relay's authorize", "the handshake took longer")
  expect(app.lines.join()).not.toContain("authorize")
})

it("says why the client has stopped, in one printable line", async () => {
  const { url } = await startRelay(withLogins)
  await watch(url, { login: "false" }).says("no link to .*the login was refused", "stopped: .*the login was refused")
  const { lines, says } = watch(url, { login: () => Promise.reject(new LoginRefused("out\n\u001b[2J")) })
  await says("login function failed", "stopped: .*out")
  expect(lines.join()).not.toMatch(/\p{C}/u)
})

it("tells of a refused message, a database that is down, and a sleep", async () => {
  const database = Effect.runSync(MemoryDatabase.make)
  const { room, lines, says } = watch((await startRelay({ database, validate: { chat: () => false } })).url)
  await room.publish("no", { topic: "chat" })
  await says("dropped \\(refused\\)")
  Effect.runSync(database.setAvailable(false))
  room.journal("notes")
  await says("a journal has to wait")
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 60_000, shouldAdvanceTime: true })
  onTestFinished(() => void vi.useRealTimers())
  await says("the machine slept.* \\d+ s")
  expect(lines.join()).not.toContain("no database")
})

it("true prints to the console, a function that throws does no harm, and anything else is refused", async () => {
  const { url } = await startRelay()
  const log = vi.spyOn(console, "log").mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  await Promise.all([enter(url).ready, enter(url, { debug: () => JSON.parse("") }).ready])
  expect(log).not.toHaveBeenCalled()
  const room = enter(url, { debug: true })
  await room.ready
  await room.close()
  expect(log).toHaveBeenCalledWith(expect.stringContaining("roster complete; other members: 2"))
  expect(() => join(url, { debug: "yes" })).toThrow(/debug must be/)
})
