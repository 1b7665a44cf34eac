import { execFile } from "node:child_process"
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { promisify } from "node:util"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect } from "effect"
import { afterAll, beforeAll, expect, it } from "vitest"

const run = promisify(execFile)
const root = join(import.meta.dirname, "../..")
// Inside this package, so that imports resolve as they do for an app that depends on floodmesh.
const scratch = join(import.meta.dirname, "../.snippets")

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`),
  ...readdirSync(join(root, "packages")).map((name) => `packages/${name}/README.md`)
]
  .filter((page) => page.endsWith(".md") && existsSync(join(root, page)))
  .map((page) => ({ page, text: readFileSync(join(root, page), "utf8") }))

const snippets = pages.flatMap(({ page, text }) =>
  [...text.matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(([, language, code], i) => ({
    file: `${page.replace(/\W/g, "-")}-${i}.${language}`,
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

it("the README's first example prints the message that it sends", () =>
  Effect.gen(function* () {
    const relay = yield* WebSocketRelay.make({ port: 0 })
    const example = join(scratch, "dist/README-md-0.js")
    writeFileSync(example, readFileSync(example, "utf8").replaceAll("ws://127.0.0.1:4700", relay.url))
    const { stdout } = yield* Effect.promise(() => run(process.execPath, [example], { timeout: 60_000 }))
    expect(stdout).toMatch(/^[0-9a-f]{64} says hello\n$/)
  }).pipe(Effect.scoped, Effect.runPromise))

it("every link between pages leads to a file, and the README lists every page", () => {
  for (const { page, text } of pages) {
    for (const [, target] of text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      expect(existsSync(join(root, dirname(page), target)), `${page} links to ${target}`).toBe(true)
    }
    if (page.startsWith("docs/")) expect(pages[0].text).toContain(`(${page})`)
  }
})
