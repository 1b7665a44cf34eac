/** The bundler leaves parts of Effect out. These programs use them all the same, and are bundled with the same plugin. */
import { spawnSync } from "node:child_process"
import { join } from "node:path"
import { build } from "rolldown"
import { expect, it } from "vitest"
import { effect } from "../bundle/Plugins.mjs"

const ENTRY = join(import.meta.dirname, "program.js")

const runBundled = async (program: string) => {
  const modules = [...new Set(["Effect", ...program.match(/\b[A-Z]\w+(?=\.)/g)])]
  const imports = modules.map((name) => `import * as ${name} from "effect/${name}"`)
  const source = [...imports, `console.log(await Effect.runPromise(${program}))`].join("\n")
  const entry = {
    name: "entry",
    resolveId: (id) => (id === ENTRY ? id : null),
    load: (id) => (id === ENTRY ? source : null)
  }
  const { output } = await build({ input: ENTRY, plugins: [entry, effect], write: false, output: { minify: true } })
  return spawnSync(process.execPath, ["--input-type=module"], { input: output[0].code, encoding: "utf8" })
}

/** Node also prints the line of source that threw, so the message is looked for at the start of a line. */
const complaint = (part: string) => new RegExp(`^Error: @floodmesh/client is bundled without Effect's ${part},`, "m")

it.each([
  ["Micro", "Effect.andThen(Effect.void, Micro.succeed(1))"],
  ["Config", `Config.string("HOME")`]
])("a program that uses %s fails, and says that the bundle lacks it", async (part, program) => {
  const { status, stderr } = await runBundled(program)
  expect(status).toBe(1)
  expect(stderr).toMatch(complaint(part))
})

it("a stub is heard of even if the program ignores the failure", async () => {
  const { status, stderr } = await runBundled(`Effect.exit(Config.string("HOME"))`)
  expect(status).toBe(0)
  expect(stderr).toMatch(complaint("Config"))
})
