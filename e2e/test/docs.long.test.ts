/** Compiles and runs the programs in the docs. `docs-text.long.test.ts` checks the other blocks, and the links. */
import { execFile } from "node:child_process"
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { promisify } from "node:util"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect } from "effect"
import { afterAll, beforeAll, expect, it } from "vitest"
import { describeWithNats } from "../../packages/transport-nats/test/Nats.js"
import { blocks, root } from "./Docs.js"

const run = promisify(execFile)
// Inside this package, so that imports resolve as they do for an app that depends on floodmesh.
const scratch = join(import.meta.dirname, "../.snippets")

// Blocks with a title are the files of the tutorial's app, which has a test of its own.
const snippets = blocks
  .filter(({ language, title }) => ["ts", "tsx", "js"].includes(language) && title === undefined)
  .map(({ page, place, language, code }) => ({
    place,
    file: `${page.replace(/\W/g, "-")}-${language}-${place.split(":")[1]}.${language}`,
    // `floodmesh/client` is the root package's name for the plain client.
    code: code.replace(/"floodmesh\/client\b/g, '"@floodmesh/client')
  }))

let compiled: { stdout: string }

beforeAll(async () => {
  rmSync(scratch, { recursive: true, force: true })
  mkdirSync(join(scratch, "src"), { recursive: true })
  for (const { file, code } of snippets) writeFileSync(join(scratch, "src", file), code)
  const compilerOptions = {
    types: ["node"],
    allowJs: true,
    noUnusedLocals: false,
    composite: false,
    declarationMap: false,
    incremental: true
  }
  writeFileSync(
    join(scratch, "tsconfig.json"),
    JSON.stringify({ extends: "../../tsconfig.base.json", compilerOptions })
  )
  const tsc = join(root, "node_modules/typescript/bin/tsc")
  compiled = await run(process.execPath, [tsc, "-p", scratch]).catch((failure) => failure)
})

afterAll(() => rmSync(scratch, { recursive: true, force: true }))

it("every TypeScript block in the docs compiles", () => {
  expect(snippets.length).toBeGreaterThan(0)
  const errors = snippets.reduce(
    (text, { file, place }) => text.replaceAll(`/${file}(`, `/${file}, the block at ${place} (`),
    compiled.stdout
  )
  expect(errors, "Each block must be a whole module, with its imports").toBe("")
})

/** Runs blocks in one process, with their addresses replaced by those of servers that it starts. Gives what they print. */
const runBlocks = (chosen: typeof snippets, nats = "") =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0, database: yield* MemoryDatabase.make })
    const files = chosen.map(({ file }) => {
      const path = join(scratch, "dist", file.replace(/\.tsx?$/, ".js"))
      const code = readFileSync(path, "utf8")
        .replace(/wss?:\/\/[\w.:-]+/g, relay.url)
        .replace(/nats:\/\/[\w.:-]+/g, nats)
        .replace(/(port: |listen\()\d+/g, (_, before) => `${before}0`)
      writeFileSync(`${path}.run.js`, code)
      return `${path}.run.js`
    })
    const env = { ...process.env, FLOODMESH_SECRET: "a secret", FLOODMESH_RELAY_TOKEN: "a token" }
    const args = [join(import.meta.dirname, "run-snippet.mjs"), relay.url, ...files]
    const { stdout, stderr } = yield* Effect.promise(() =>
      run(process.execPath, args, { cwd: scratch, env, timeout: 100_000 }).catch((failure) => failure)
    )
    const last = chosen[stdout.split("\nrunning ").length - 2]
    const advice = "A block must end by itself. Export an effect, a layer or a function for what runs for ever."
    expect(stdout.endsWith("all have run\n"), `It stopped at ${last?.place}. ${advice}\n${stderr}`).toBe(true)
    return stdout
  }).pipe(Effect.scoped)

const needsNats = ({ code }) => code.includes("nats://")
const needsVitest = ({ code }) => /from "(@effect\/)?vitest"/.test(code)

it("every block runs, and the README's programs print the message that they send", async () => {
  const stdout = await Effect.runPromise(
    runBlocks(snippets.filter((block) => !needsNats(block) && !needsVitest(block)))
  )
  const printed = stdout
    .split("\nrunning ")
    .filter((part) => /^\S+README-md-(js|ts)-/.test(part) && !part.includes("packages-"))
  expect(printed.map((part) => /^[0-9a-f]{64} says hello$/m.test(part))).toEqual([true, true])
  expect(stdout).not.toMatch(/level=ERROR/)
})

describeWithNats("with NATS", (start) => {
  it("so do the blocks that need it", async () => {
    expect(await Effect.runPromise(runBlocks(snippets.filter(needsNats), (await start()).url))).toContain("running")
  })
})

it("the blocks that are tests pass", async () => {
  const tests = snippets.filter(needsVitest)
  // A block may hold only hooks and mocks, and those run only if the file has a test.
  const more = '\nimport { it as loads } from "vitest"\nloads("loads", () => {})\n'
  for (const { file, code } of tests) writeFileSync(join(scratch, file.replace(".", ".test.")), code + more)
  writeFileSync(join(scratch, "vitest.config.js"), 'export default { esbuild: { jsx: "automatic" } }')
  const args = [join(root, "node_modules/vitest/vitest.mjs"), "run", "--reporter=json"]
  const { stdout } = await run(process.execPath, args, { cwd: scratch, timeout: 100_000 }).catch((failure) => failure)
  const { testResults } = JSON.parse(stdout.slice(stdout.indexOf('{"numTotalTestSuites"')))
  expect(testResults.filter(({ status }) => status !== "passed")).toEqual([])
  expect(testResults).toHaveLength(tests.length)
})
