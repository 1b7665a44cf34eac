/** A Node process ends by itself once its only room has failed, although the program never closes that room. */
import { spawn } from "node:child_process"
import { once } from "node:events"
import { Effect } from "effect"
import { expect, it, onTestFinished } from "vitest"
import { eventually, startRelay } from "./Rooms.js"

const CLIENT = new URL("../dist/node/index.js", import.meta.url).href
const SIGNED_OUT = `{ login: () => Promise.reject(new LoginRefused("signed out")) }`

/** Runs a program that opens `room`. It exits with the code 1 if anything keeps it alive for 5 s after that has failed. */
const run = (room: string, port: number) => {
  const program = `
    import { connect, join, LoginRefused } from "${CLIENT}"
    const url = "ws://127.0.0.1:${port}"
    const room = ${room}
    room.journal("chat").entries.subscribe(() => {})
    room.status.subscribe(({ state }) => {
      console.log(state)
      if (state === "failed") setTimeout(() => process.exit(1), 5000).unref()
    })`
  const child = spawn(process.execPath, ["--input-type=module", "-e", program])
  onTestFinished(() => void child.kill())
  const states: Array<string> = []
  child.stdout.on("data", (lines) => states.push(...String(lines).trim().split("\n")))
  return { states, ended: once(child, "close").then(([code]) => [code, states.at(-1)]) }
}

const authorize = ({ login }) => login === "ada" && { user: "ada" }

it.each([
  ["join is refused", `join(url + "/a", { login: "eve" })`],
  ["connect is refused", `connect(url, { login: () => "eve" }).join("a")`],
  ["the login function of connect throws LoginRefused", `connect(url, ${SIGNED_OUT}).join("a")`],
  ["LoginRefused is thrown while another relay is down", `join([url + "/a", "ws://127.0.0.1:DOWN/a"], ${SIGNED_OUT})`]
])("a process exits when %s", async (_, room) => {
  const { relay, line } = await startRelay({ authorize })
  const down = await line()
  down.target = undefined
  expect(await run(room.replace("DOWN", new URL(down.url).port), relay.port).ended).toEqual([0, "failed"])
})

it.each([`join(url + "/a", { login: "ada" })`, `connect(url, { login: "ada" }).join("a")`])(
  "a process exits when it is kicked from %s",
  async (room) => {
    const { relay } = await startRelay({ authorize })
    const { states, ended } = run(room, relay.port)
    await eventually(() => expect(states).toContain("online"))
    await Effect.runPromise(relay.kick("a", "ada"))
    expect(await ended).toEqual([0, "failed"])
  }
)

it("a process stays alive while its relay is down", async () => {
  const { relay, line } = await startRelay()
  const way = await line()
  way.target = undefined
  const { states } = run(`connect(url).join("a")`, Number(new URL(way.url).port))
  await eventually(() => expect(states).toContain("offline"))
  way.target = relay.port
  await eventually(() => expect(states).toContain("online"))
})
