/** Tests scripts/no-public-dht.cjs. A socket on 127.0.0.2, which the guard takes for foreign, plays the public DHT. */
import { execFile, spawnSync } from "node:child_process"
import { createRequire } from "node:module"
import { join } from "node:path"
import { promisify } from "node:util"
import { Effect, Exit, Layer } from "effect"
import { expect, it, vi } from "vitest"
import { HyperswarmTransport } from "../src/index.js"
import { silentPort } from "./Testnet.js"

const require = createRequire(import.meta.url)
const REFUSAL = "only a DHT of their own"

const FORGETFUL = `
  require(${JSON.stringify(join(import.meta.dirname, "StandIn.cjs"))})
  const dht = new (require("hyperdht"))()
  setTimeout(() => dht.destroy(), 100)`

it("none of hyperdht's public nodes passes for our own", () => {
  const { BOOTSTRAP } = require("hyperdht")
  expect(BOOTSTRAP.length).toBeGreaterThan(0)
  expect(BOOTSTRAP.filter(require("../../../scripts/no-public-dht.cjs").isOurs)).toEqual([])
})

// Only Linux has 127.0.0.2 without being asked.
it.runIf(process.platform === "linux")(
  "a test that forgets bootstrap fails and sends nothing, as do its children",
  () =>
    Effect.gen(function* () {
      const { socket, port, bootstrap, packets } = yield* silentPort("127.0.0.2")
      const env = { STAND_IN: bootstrap.join() }
      Object.assign(process.env, env)
      require("./StandIn.cjs")
      expect(require("hyperdht").BOOTSTRAP).toEqual(bootstrap)

      const exit = yield* Effect.exit(Layer.build(HyperswarmTransport.layer()))
      expect(Exit.isFailure(exit) && String(exit.cause)).toContain(REFUSAL)

      const cwd = import.meta.dirname
      const node = [process.execPath, "-e", FORGETFUL]
      yield* Effect.promise(async () => {
        const refused = { stderr: expect.stringContaining(REFUSAL) }
        expect(spawnSync(process.execPath, node.slice(1), { cwd, env, encoding: "utf8" })).toMatchObject(refused)
        // Through another program, as into a namespace: with the inherited environment, and with one of its own.
        for (const options of [{ cwd }, { cwd, env }]) {
          await expect(promisify(execFile)("/usr/bin/env", node, options)).rejects.toMatchObject(refused)
        }
        socket.send("last", port, "127.0.0.2")
        await vi.waitFor(() => expect(packets).toEqual(["last"]), 30_000)
      })
    }).pipe(Effect.scoped, Effect.runPromise)
)
