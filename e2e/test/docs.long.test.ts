import { execFile } from "node:child_process"
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { promisify } from "node:util"
import { MemoryDatabase } from "@floodmesh/core/testing"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect } from "effect"
import { afterAll, beforeAll, expect, it } from "vitest"
import { describeWithNats } from "../../packages/transport-nats/test/Nats.js"

const run = promisify(execFile)
const root = join(import.meta.dirname, "../..")
// Inside this package, so that imports resolve as they do for an app that depends on floodmesh.
const scratch = join(import.meta.dirname, "../.snippets")

const pages = [
  "README.md",
  "ARCHITECTURE.md",
  ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`),
  ...readdirSync(join(root, "packages")).map((name) => `packages/${name}/README.md`)
]
  .filter((page) => page.endsWith(".md") && existsSync(join(root, page)))
  .map((page) => ({ page, text: readFileSync(join(root, page), "utf8") }))

const snippets = pages.flatMap(({ page, text }) =>
  [...text.matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(([, language, code], i) => ({
    file: `${page.replace(/\W/g, "-")}-${language}-${i}.${language}`,
    code
  }))
)

let compiled: { stdout: string }

beforeAll(async () => {
  rmSync(scratch, { recursive: true, force: true })
  mkdirSync(join(scratch, "src"), { recursive: true })
  for (const { file, code } of snippets) writeFileSync(join(scratch, "src", file), code)
  const compilerOptions = {
    types: ["node"],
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
  expect(compiled.stdout).toBe("")
})

/** Runs blocks in one process, with their addresses replaced by those of servers that it starts. Gives what they print. */
const runBlocks = (blocks: typeof snippets, nats = "") =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0, database: yield* MemoryDatabase.make })
    const files = blocks.map(({ file }) => {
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
    const { stdout } = yield* Effect.promise(() => run(process.execPath, args, { cwd: scratch, env, timeout: 100_000 }))
    expect(stdout).toMatch(/all have run\n$/)
    return stdout
  }).pipe(Effect.scoped)

const needsNats = ({ code }) => code.includes("nats://")

it("every block runs, and the README's programs print the message that they send", async () => {
  const stdout = await Effect.runPromise(runBlocks(snippets.filter((block) => !needsNats(block))))
  const printed = stdout
    .split("\nrunning ")
    .filter((part) => /^\S+README-md-ts-/.test(part) && !part.includes("packages-"))
  expect(printed.map((part) => /^[0-9a-f]{64} says hello$/m.test(part))).toEqual([true])
  expect(stdout).not.toMatch(/level=ERROR/)
})

describeWithNats("with NATS", (start) => {
  it("so do the blocks that need it", async () => {
    const blocks = snippets.filter(needsNats)
    expect(await Effect.runPromise(runBlocks(blocks, (await start()).url))).toContain("running")
  })
})

const prose = (text: string) => text.replace(/^```.*?^```/gms, "")

/** The anchors of a page's headings, as GitHub makes them. */
const anchorsOf = (text: string) =>
  [...prose(text).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-")
  )

it("every link leads to a file and a heading, and the README lists every page", () => {
  for (const { page, text } of pages) {
    for (const [link, target, anchor] of prose(text).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const file = target ? join(root, dirname(page), target) : join(root, page)
      expect(existsSync(file), `${page} has ${link}`).toBe(true)
      if (anchor) expect(anchorsOf(readFileSync(file, "utf8")), `${page} has ${link}`).toContain(anchor)
    }
    if (page.startsWith("docs/")) expect(pages[0].text).toContain(`(${page})`)
  }
})

it("every file and folder that ARCHITECTURE.md names is there, and it names every folder of core", () => {
  const { text } = pages[1]
  const core = join(root, "packages/core/src")
  for (const [, path] of text.matchAll(/`([a-z0-9]+(?:\/[\w.-]+)+)`/g)) {
    const places = [join(root, path), join(core, path), join(core, `${path}.ts`)]
    expect(places.some(existsSync), path).toBe(true)
  }
  for (const name of readdirSync(core).filter((name) => !name.endsWith(".ts"))) expect(text).toContain(`\`${name}\``)
})
