import { networkInterfaces } from "node:os"
import { expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { WebSocketRelay } from "../src/server/index.js"
import { forwarder } from "./Forwarder.js"
import { client, linked, server, until } from "./Nodes.js"

const via = (port: number, header: string) => Effect.promise(() => forwarder(port, header))

it.scopedLive.each([
  { trustProxy: undefined, header: "192.0.2.1", ip: "127.0.0.1" },
  { trustProxy: 1, header: "192.0.2.9, 192.0.2.1", ip: "192.0.2.1" },
  { trustProxy: 2, header: "192.0.2.9,192.0.2.1, 192.0.2.2", ip: "192.0.2.1" },
  { trustProxy: 1, header: "192.0.2.1:5000", ip: "192.0.2.1" },
  { trustProxy: 1, header: "[2001:db8::1]:5000", ip: "[2001:db8::1]" },
  { trustProxy: 2, header: "192.0.2.1", ip: "127.0.0.1" },
  { trustProxy: 1, header: "192.0.2.1, unknown", ip: "127.0.0.1" }
])("with trustProxy $trustProxy and $header, hooks see $ip", ({ trustProxy, header, ip }) =>
  Effect.gen(function* () {
    const seen: Array<string> = []
    const note = ({ address }) => seen.push(address.replace(/:\d+$/, "")) > 0
    const relay = yield* WebSocketRelay.make({ port: 0, trustProxy, authorize: (request) => note(request) && {} })
    const node = yield* server({ trustProxy }, { authenticate: note })
    for (const { port } of [relay, node]) yield* linked(yield* via(port, header))
    expect(seen).toEqual([ip, ip])
  })
)

it.scopedLive.each([
  { first: "192.0.2.1", same: "::ffff:192.0.2.1", other: "::ffff:192.0.2.2" },
  { first: "2001:db8::1", same: "2001:0DB8:0:0:a:b:c:d", other: "2001:db8:0:1::1" },
  { first: "fe80::1%eth0", same: "fe80::2", other: "::" }
])("$first shares its limit with $same, and not with $other", ({ first, same, other }) =>
  Effect.gen(function* () {
    const { port } = yield* WebSocketRelay.make({ port: 0, trustProxy: 1, maxLinksPerAddress: 1 })
    yield* linked(yield* via(port, first))
    yield* linked(yield* via(port, other))
    const late = yield* client(yield* via(port, same))
    yield* until(() => late.saw("LinkFailed").length > 0)
    expect(late.saw("LinkFailed")[0].reason).toContain("this address is at its limit of 1 links")
  })
)

it.scopedLive("trustProxy is a count, not a switch", () =>
  Effect.gen(function* () {
    const error = yield* Effect.flip(WebSocketRelay.make({ port: 0, trustProxy: true as never }))
    expect(error).toMatchObject({ _tag: "InvalidOption", option: "trustProxy" })
  })
)

const hasIPv6 = Object.values(networkInterfaces()).some((all) => all?.some(({ address }) => address === "::1"))

it.scopedLive.runIf(hasIPv6)("an IPv6 address is printed in brackets, and may be given in them", () =>
  Effect.gen(function* () {
    const seen: Array<string> = []
    const authorize = ({ address }) => seen.push(address) > 0 && {}
    const { url, port } = yield* WebSocketRelay.make({ port: 0, host: "[::1]", authorize })
    yield* linked(url)
    expect([url, ...seen]).toEqual([`ws://[::1]:${port}`, expect.stringMatching(/^\[::1\]:\d+$/)])
    const { message } = yield* Effect.flip(WebSocketRelay.make({ port, host: "::1" }))
    expect(message).toContain(`Cannot listen on [::1]:${port}: `)
  })
)
