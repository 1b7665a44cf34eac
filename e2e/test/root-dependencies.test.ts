/** The rule that stops a build of the root package which would lack a dependency once it is installed. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { afterAll, expect, it } from "vitest"
import { dependencyFaults } from "../../scripts/dependencies.mjs"

const temp = mkdtempSync(join(tmpdir(), "floodmesh-"))
afterAll(() => rmSync(temp, { recursive: true }))

/** Makes an installed package, and gives the path of its one file. */
const installed = (name, file, more = {}) => {
  const folder = join(temp, "node_modules", name)
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name, version: "1.2.3", ...more }))
  writeFileSync(join(folder, file), "")
  return join(folder, file)
}
const faults = (listed, dependencies, files, code = 'require("driver")') =>
  dependencyFaults({ dependencies: listed }, [{ manifest: { name: "@floodmesh/new", dependencies } }], files, code)

it("a dependency that the command does not use needs no line", () => {
  expect(faults({}, { unused: "^1.0.0" }, [])).toEqual([])
})

it("a dependency in plain JavaScript is bundled, and needs no line", () => {
  expect(faults({}, { plain: "^1.0.0" }, [installed("plain", "index.js")])).toEqual([])
})

it.each([
  ["has a binary", () => [installed("driver", "driver.node")]],
  [
    "has a package for each platform",
    () => [installed("@a/driver", "index.js", { optionalDependencies: { linux: "1" } })]
  ],
  ["the bundler did not see", () => []]
])("a dependency that %s needs one line, which the fault gives", (what, files) => {
  const name = what.includes("platform") ? "@a/driver" : "driver"
  const needs = { [name]: "^1.0.0" }
  expect(faults({}, needs, files())).toEqual([expect.stringContaining(`Add "${name}": "^1.0.0"`)])
  expect(faults(needs, needs, [])).toEqual([])
})

it("the root package must ask for the same versions as the package that uses the dependency", () => {
  expect(faults({ driver: "^1.0.0" }, { driver: "^2.0.0" }, [])).toEqual([expect.stringContaining("at ^2.0.0")])
})
