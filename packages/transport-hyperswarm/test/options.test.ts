/** These check the options alone, and start no DHT node. */
import { createRequire } from "node:module"
import { Effect } from "effect"
import { expect, it } from "vitest"
import { type HyperswarmTransportOptions, resolve } from "../src/Options.js"
import { topicOf } from "../src/RoomKeys.js"

const OURS = ["127.0.0.1:4000"]

const MALFORMED = [
  ...["", "localhost", ":4000", "localhost:", "localhost:0", "localhost:65536", "localhost:4e3", "127.0.1:4000"],
  ...["256.0.0.1:4000", "[::1]:4000", "udp://localhost:4000", " localhost:4000", "localhost:4000\n", "a:1,b:2"],
  ...["@localhost:4000", "127.0.1@localhost:4000", "localhost@localhost:4000", "127.0.0.1@:4000", "4000"],
  ...[0, 1.5, null, undefined, { port: 4000 }, { host: "127.0.0.1" }, { host: "::1", port: 4000 }]
]

it.each<[unknown, string]>([
  ...[[], "127.0.0.1:4000", "", null, false, new Array(1)].map((bootstrap) => [{ bootstrap }, "bootstrap"]),
  ...MALFORMED.map((entry) => [{ bootstrap: [...OURS, entry] }, "bootstrap"]),
  ...[0, -1, 1.5, Number.NaN, Number.POSITIVE_INFINITY, "4", null].map((degree) => [{ degree }, "degree"]),
  ...[null, OURS, "127.0.0.1:4000", Promise.resolve({}), Effect.succeed({})].map((options) => [options, "options"]),
  [{ boostrap: OURS }, "boostrap"],
  [{ Bootstrap: undefined }, "Bootstrap"],
  [{ bootstrap: OURS, maxPeers: 3 }, "maxPeers"]
] as Array<[unknown, string]>)("%j is refused, and the error names %s", (options, option) => {
  const error = Effect.runSync(Effect.flip(resolve(options as HyperswarmTransportOptions)))
  expect(error).toMatchObject({ _tag: "InvalidOption", option, message: expect.stringContaining(option) })
})

it("only an absent bootstrap means the public DHT", () => {
  expect(Effect.runSync(resolve({}))).toEqual({ bootstrap: undefined, degree: 4 })
  const given = { bootstrap: ["dht-1.example:49737", "localhost:1", ...OURS], degree: 1 }
  expect(Effect.runSync(resolve(given))).toEqual(given)
})

it("a bootstrap node may be in any form that hyperdht takes", () => {
  const bootstrap = ["127.0.0.1@localhost:4000", { host: "localhost", port: 4001 }, 4002]
  expect(Effect.runSync(resolve({ bootstrap })).bootstrap).toEqual([
    "127.0.0.1@localhost:4000",
    "localhost:4001",
    "127.0.0.1:4002"
  ])
})

it("hyperdht's own list of nodes is accepted as it is", () => {
  const { BOOTSTRAP: bootstrap } = createRequire(import.meta.url)("hyperdht")
  expect(Effect.runSync(resolve({ bootstrap })).bootstrap).toEqual(bootstrap)
})

it("a room's topic stays the same, so that releases go on meeting", () => {
  expect(topicOf("lobby").toString("hex")).toBe("d67976d35332865255a3310d2733005b94b418155141567fb065b2dddea256a9")
})
