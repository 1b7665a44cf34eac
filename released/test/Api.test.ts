import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { expect, it, onTestFinished } from "vitest"
import { releases, root } from "../Releases.mjs"
import { apiOf, breaks, lost } from "./Api.js"

const current = apiOf(root)
const apis = releases.map((release) => ({ ...release, api: apiOf(release.folder) }))

it.each(apis)("the API has lost nothing since $name, and requires nothing new of users", ({ api }) => {
  expect(api.get("@floodmesh/core")?.get(" type Message")?.has(".origin")).toBe(true)
  expect(breaks(api, current)).toEqual([])
})

/** What the check says of the declarations of a179e4b, once each `[package, pattern, replacement]` is applied to them. */
const breaksAfter = (edits: ReadonlyArray<readonly [string, RegExp, string]>) => {
  const [{ folder, api }] = apis.filter(({ name }) => name === "a179e4b")
  const unused = new Set(edits)
  const edited = apiOf(folder, (original, file) => {
    let text = original
    for (const edit of edits) {
      const [name, pattern, replacement] = edit
      if (!file.startsWith(join(folder, "packages", name, "dist")) || !pattern.test(text)) continue
      text = text.replace(pattern, replacement)
      unused.delete(edit)
    }
    return text
  })
  expect([...unused], "edits that matched nothing").toEqual([])
  return breaks(api, edited)
}

const adding = (name: string, type: string, member: string) =>
  [name, new RegExp(`interface ${type}\\b[^{]*\\{`), `$& ${member};`] as const

/** Interfaces that users implement or pass in, by package. */
const BY_USERS = Object.entries({
  core: ["Link", "LinkEnd", "BusChannel", "TransportService", "Access", "Middleware", "PartnerOptions"].concat([
    "Limits",
    "BroadcastOptions",
    "RelayOptions",
    "PublishOptions",
    "SubscribeOptions",
    "MemoryNetworkOptions"
  ]),
  client: ["JoinOptions", "PortHandlers", "WebRtcOptions"],
  feeds: ["FeedsOptions"],
  react: ["BroadcastProviderProps"],
  "transport-hyperswarm": ["HyperswarmTransportOptions"],
  "transport-nats": ["NatsTransportOptions"],
  "transport-webrtc": ["WebRtcTransportOptions", "IceServer"],
  "transport-ws": ["WebSocketTransportOptions", "WebSocketRelayOptions", "WebSocketServerOptions"],
  yjs: ["ProviderRoom", "ProviderOptions", "Port"]
}).flatMap(([name, types]) => types.map((type) => ({ name, type, field: `${type}In${name.replace("-", "")}` })))

/** Interfaces that only the library implements. */
const BY_LIBRARY = Object.entries({
  core: [
    "BroadcastService",
    "PresenceService",
    "DirectService",
    "ChannelsService",
    "Channel",
    "Message",
    "Topic"
  ].concat([
    "Service",
    "Relay",
    "LinkHost",
    "LinkListener",
    "LinkInfo",
    "LoginRequest",
    "Client",
    "PresenceAtoms",
    "Place"
  ]),
  client: ["Room", "Message", "Peer", "Port", "PortMember", "Topic", "Status", "Transport"],
  feeds: ["Feed", "FeedsService"],
  "transport-ws": ["WebSocketRelayService"],
  yjs: ["PortHandlers"]
}).flatMap(([name, types]) => types.map((type) => ({ name, type })))

it("the check fails for a required field in what users implement or pass in, and for a removed export", () => {
  const found = breaksAfter([
    ...BY_USERS.map(({ name, type, field }) => adding(name, type, `${field}: string`)),
    ["core", /readonly dialed\?:/, "readonly dialed:"],
    ["core", /(awaitPeers: \(count: number)/, "$1, timeout: number"],
    ["client", /export \{ generateSecret,/, "export {"]
  ])
  const missed = BY_USERS.filter(({ field }) => !found.some((line) => line.match(`^newly required: .*\\.${field}$`)))
  expect(missed).toEqual([])
  expect(found).toContain("newly required: @floodmesh/core value Relay.make(result)<0>.attach(argument 1).dialed")
  expect(found).toContain("newly required: @floodmesh/core value Broadcast.Service.awaitPeers(argument 1)")
  expect(found).toContain("lost: @floodmesh/client value generateSecret")
})

it("the check passes new members of what the library hands out, optional fields, events and exports", () => {
  const found = breaksAfter([
    ...BY_LIBRARY.map(({ name, type }) => adding(name, type, `added${type}: (options: { needed: string }) => void`)),
    ...BY_USERS.map(({ name, type, field }) => adding(name, type, `${field}?: { needed: string }`)),
    ["core", /type BroadcastEvent =/, `$& { readonly _tag: "Added"; readonly needed: string } |`],
    ["client", /type RoomEvent =/, `$& { readonly _tag: "Added"; readonly needed: string } |`],
    ["core", /(awaitPeers: \(count: number)/, "$1, options?: { needed: string }"],
    ["yjs", /export \{ FloodmeshProvider/, "export declare const added: (needed: string) => void;\n$&"]
  ])
  expect(found).toEqual([])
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

it("a new alternative or overload may require more, as long as the old one stays", () => {
  const before = apiFrom(`
    export function make(options: { size: number } & { name?: string }, ask: (question: { a: 1 }) => { b: 1 }): void`)
  const after = apiFrom(`
    type Ask = (question: { a: 1; more: 1 }, more: 1) => { b: 1 }
    export function make(options: { size: number; name?: string } | { min: number; max: number }, ask: Ask): void
    export function make(options: { url: string }, ask: Ask, more: 1): void`)
  const stricter = apiFrom(`
    export function make(options: { size: number } & { name?: string; c: 1 }, ask: (q: { a: 1 }) => { b: 1; d: 1 }): void`)
  expect(breaks(before, after)).toEqual([])
  expect(breaks(before, stricter)).toEqual([
    "newly required: p value make(argument 0).c",
    "newly required: p value make(argument 1)(result).d"
  ])
})
