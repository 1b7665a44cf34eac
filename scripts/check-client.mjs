// The plain client's tarball, alone: in an app with no Effect, and then beside Effect 4.
import assert from "node:assert/strict"
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { root } from "./packages.mjs"

const chat = (url, extra) => `
import { join, type RoomError } from "@floodmesh/client"
import { testRelay } from "@floodmesh/client/testing"
import { webRtc } from "@floodmesh/client/webrtc"
import { z } from "zod"
${extra}

const stateSchema = z.object({ name: z.string() })
const [ada, bob] = ["Ada", "Bob"].map((name) => join("${url}/chat", { state: { name }, stateSchema }))
await Promise.all([ada.ready, bob.ready])
const heard = new Promise<string>((resolve) =>
  bob.topic("chat", z.object({ text: z.string() })).onMessage(({ origin, data }) => {
    const name: string | undefined = bob.online.get().find(({ id }) => id === origin)?.state?.name
    resolve(name + " says " + data.text)
  })
)
await new Promise<void>((resolve) => bob.online.subscribe((peers) => peers.length === 2 && resolve()))
await ada.topic<{ text: string }>("chat").publish({ text: "hello" })
// @ts-expect-error The state's type comes from its schema.
await ada.setState({ name: 7 }).catch((error: RoomError) => console.log(error.code))
console.log(await heard, webRtc().name)
const relay = testRelay({ authorize: ({ login }) => ({ user: login }) })
await relay.join("chat", { login: "ada" }).journal("chat").append("hello")
await Promise.all([ada.close(), bob.close(), relay.close()])
`

const EFFECT_4 = `import { Effect } from "effect"\nawait Effect.runPromise(Effect.andThen(Effect.sleep(1), Effect.void))`

/** `run(folder, command, ...args)` gives the output, and fails if the command does or never exits. */
export const checkClient = async (app, tarball, url, run) => {
  mkdirSync(app)
  writeFileSync(join(app, "package.json"), JSON.stringify({ type: "module" }))
  for (const [added, extra] of [
    [[tarball, "zod@4"], ""],
    [["effect@4"], EFFECT_4]
  ]) {
    await run(app, "npm", "install", "--strict-peer-deps", "--no-audit", ...added)
    assert.equal(readdirSync(join(app, "node_modules")).includes("effect"), extra !== "")
    writeFileSync(join(app, "chat.ts"), chat(url, extra))
    // Effect's own types are not ours to check.
    const flags = ["--strict", "--module", "nodenext", "--target", "es2022", "--skipLibCheck", String(extra !== "")]
    await run(app, join(root, "node_modules/.bin/tsc"), ...flags, "chat.ts")
    assert.equal(await run(app, "node", "chat.js"), "InvalidMessage\nAda says hello webrtc\n")
  }
  const dist = join(app, "node_modules/@floodmesh/client/dist")
  for (const file of readdirSync(dist).filter((name) => name.endsWith(".d.ts"))) {
    assert.doesNotMatch(
      readFileSync(join(dist, file), "utf8"),
      /(from |import\()"(?!\.\/)/,
      `${file} imports a package`
    )
  }
}
