import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { Effect } from "effect"
import { expect, inject, onTestFinished, test } from "vitest"
import { testnet } from "../../transport-hyperswarm/test/Testnet.js"
import { run, start } from "./Cli.js"

test("pub reaches sub at swarm:ROOM, and a room is spelt as in a URL", () =>
  Effect.flatMap(testnet(), ({ bootstrap: [node = ""] }) =>
    Effect.promise(async () => {
      const reader = start(["sub", "swarm:café 1", "--bootstrap", node, "--count", "1"])
      const words = ["pub", `--bootstrap=${node}`, "--bootstrap", `${node},${node}`, "SWARM:caf%C3%A9%201"]
      expect(await run(words, "hello\n")).toEqual({ status: 0, stdout: "", stderr: "" })
      expect(await reader.exited).toMatchObject({ status: 0, stdout: "hello\n" })
    })
  ).pipe(Effect.scoped, Effect.runPromise))

test("without the package, the command says how to install it", async () => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  mkdirSync(join(folder, "dist"))
  cpSync(join(import.meta.dirname, "../package.json"), join(folder, "package.json"))
  cpSync(inject("bundledCommand"), join(folder, "dist/main.js"))
  const words = ["sub", "swarm:lobby", "--bootstrap", "127.0.0.1:1"]
  expect(await run(words, "", {}, join(folder, "dist/main.js"))).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^swarm:ROOM needs .*npm install @floodmesh\/transport-hyperswarm"\.\n$/)
  })
})
