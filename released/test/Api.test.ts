import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { expect, it, onTestFinished } from "vitest"
import { releases, root } from "../Releases.mjs"
import { apiOf, lost } from "./Api.js"

it.each(releases)("the API has only gained since $name", ({ folder }) => {
  const released = apiOf(folder)
  expect(released.get("@floodmesh/core")?.get(" type Message")?.has(".origin")).toBe(true)
  expect(lost(released, apiOf(root))).toEqual([])
})

const apiFrom = (declarations: string) => {
  const checkout = mkdtempSync(join(tmpdir(), "floodmesh-api-"))
  onTestFinished(() => rmSync(checkout, { recursive: true }))
  const folder = join(checkout, "packages/p")
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name: "p", exports: { ".": { types: "index.d.ts" } } }))
  writeFileSync(join(folder, "index.d.ts"), `${declarations}\nexport {}`)
  return apiOf(checkout)
}

it("additions, wider parameters and renamed internals are no loss, and taking them back is one", () => {
  const before = apiFrom(`
    interface Hidden { size?: number }
    interface Unreachable { a: 1 }
    export type Event = { _tag: "Up"; peer: string } | { _tag: "Down" }
    export const make: (options: Hidden, mode: "a" | "b", urls: Array<string>) => Promise<Event>`)
  const after = apiFrom(`
    interface Base { size?: number | string }
    interface Renamed extends Base { more?: boolean }
    export type Event = { _tag: "Up" | "Slow"; peer: string } | { _tag: "Down"; peer: string }
    export function make(options: Renamed, mode: string, urls: ReadonlyArray<string>, extra?: 1): Promise<Event>
    export const added: number`)
  expect(lost(before, after)).toEqual([])
  expect(lost(after, before).sort()).toEqual([
    "p type Event[Down].peer",
    "p type Event[Slow]",
    "p value added",
    "p value make(argument 0).more",
    "p value make(argument 0).size: string",
    "p value make(argument 1): string",
    "p value make(argument 3)",
    "p value make(result)<0>[Down].peer",
    "p value make(result)<0>[Slow]"
  ])
})
