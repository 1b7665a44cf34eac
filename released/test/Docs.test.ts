import { execFile } from "node:child_process"
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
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

it.each(releases)(
  "the docs' code and the examples of $name compile against the current packages",
  async ({ name, folder }) => {
    // Inside this package, so that imports resolve to the working tree. It is left there for reading after a failure.
    const scratch = join(import.meta.dirname, "../.snippets", name)
    rmSync(scratch, { recursive: true, force: true })
    cpSync(join(folder, "examples/src"), join(scratch, "src/examples"), { recursive: true })
    const snippets = snippetsIn(folder)
    expect(snippets.length).toBeGreaterThan(0)
    for (const { file, code } of snippets) writeFileSync(join(scratch, "src", file), code)
    const compilerOptions = {
      types: ["node"],
      noUnusedLocals: false,
      composite: false,
      declarationMap: false,
      incremental: true,
      noEmit: true
    }
    writeFileSync(
      join(scratch, "tsconfig.json"),
      JSON.stringify({ extends: join(folder, "tsconfig.base.json"), compilerOptions })
    )
    const tsc = join(root, "node_modules/typescript/bin/tsc")
    const errors = await promisify(execFile)(process.execPath, [tsc, "-p", scratch]).then(
      () => "",
      (failure) => failure.stdout || failure.message
    )
    expect(errors).toBe("")
  }
)
