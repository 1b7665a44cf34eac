import { execFile } from "node:child_process"
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, it } from "vitest"
import { releases, root } from "../Releases.mjs"

const snippetsIn = (folder: string) =>
  [
    "README.md",
    ...readdirSync(join(folder, "docs")).map((name) => `docs/${name}`),
    ...readdirSync(join(folder, "packages")).map((name) => `packages/${name}/README.md`)
  ]
    .filter((page) => page.endsWith(".md") && existsSync(join(folder, page)))
    .flatMap((page) =>
      [...readFileSync(join(folder, page), "utf8").matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(
        ([, language, code], i) => ({
          file: `${page.replace(/\W/g, "-")}-${i}.${language}`,
          code
        })
      )
    )

const examplesIn = (folder: string) =>
  readdirSync(join(folder, "examples/src")).map((name) => ({
    file: `examples-${name}`,
    code: readFileSync(join(folder, "examples/src", name), "utf8")
  }))

// Most of the compiler's time goes on reading Effect's types, so one run of it takes the code of every release.
it("the docs' code and the examples of every release compile against the current packages", async () => {
  // Inside this package, so that imports resolve to the working tree. It is left there for reading after a failure.
  const scratch = join(import.meta.dirname, "../.snippets")
  rmSync(scratch, { recursive: true, force: true })
  mkdirSync(join(scratch, "src"), { recursive: true })
  const written = new Set<string>()
  for (const { name, folder } of releases) {
    const snippets = snippetsIn(folder)
    expect(snippets.length).toBeGreaterThan(0)
    for (const { file, code } of [...snippets, ...examplesIn(folder)]) {
      if (!written.has(code)) writeFileSync(join(scratch, "src", `${name}-${file}`), code)
      written.add(code)
    }
  }
  const compilerOptions = {
    types: ["node"],
    noUnusedLocals: false,
    composite: false,
    declarationMap: false,
    tsBuildInfoFile: null,
    noEmit: true
  }
  writeFileSync(
    join(scratch, "tsconfig.json"),
    JSON.stringify({ extends: join(releases[0].folder, "tsconfig.base.json"), compilerOptions })
  )
  const tsc = join(root, "node_modules/typescript/bin/tsc")
  const errors = await promisify(execFile)(process.execPath, [tsc, "-p", scratch]).then(
    () => "",
    (failure) => failure.stdout || failure.message
  )
  expect(errors).toBe("")
})
