import { join } from "node:path"
import { Effect } from "effect"
import { expect, test } from "vitest"
import { silentPort, testnet } from "../../transport-hyperswarm/test/Testnet.js"
import { BIN, relay, run, start, sub } from "./Cli.js"

/** Gives a test the words that choose a DHT of its own. */
const withDht = (use: (dht: Array<string>) => Promise<void>, make = testnet()) =>
  Effect.flatMap(make, ({ bootstrap }) => Effect.promise(() => use(["--bootstrap", ...bootstrap]))).pipe(
    Effect.scoped,
    Effect.runPromise
  )

/** A slip that led to the default DHT would lead to this address, which the guard refuses too. */
const STAND_IN = {
  STAND_IN: "127.0.0.2:1",
  NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, "../../transport-hyperswarm/test/StandIn.cjs"))}`
}

test.each<[string, string, Record<string, string>?]>([
  ["sub DHT", "Missing argument <URL>"],
  ["sub swarm: DHT", "must be followed by a room's name"],
  ["sub swarm://lobby DHT", "as in swarm:lobby"],
  ["sub swarm:a#b DHT", "percent-encoded"],
  ["sub swarm:~a DHT", "room must be"],
  ["sub swarm:a swarm:b DHT", "different rooms"],
  ["sub swarm:a ws://127.0.0.1:1/b DHT", "different rooms"],
  ["sub swarm:a --boostrap 127.0.0.1:1", "no option --boostrap"],
  ["sub swarm:a --bootstrap", "--bootstrap needs a value"],
  ["sub swarm:a --bootstrap=", "--bootstrap needs a value"],
  ["sub swarm:a --bootstrap  --json", "--bootstrap needs a value"],
  ["sub swarm:a --bootstrap --json", "--bootstrap"],
  ["sub swarm:a -- --bootstrap 127.0.0.1:1", "--bootstrap"],
  ["sub swarm:a DHT --bootstrap localhost", "entry 2 is not"],
  ["sub swarm:a DHT 127.0.0.1:2", "must start with ws://"],
  ["sub ws://127.0.0.1:1/a DHT", "--bootstrap needs swarm:ROOM"],
  ["sub swarm:a DHT", "Only a relay takes FLOODMESH_LOGIN", { FLOODMESH_LOGIN: "a" }]
])("floodmesh %s fails with one sentence", async (args, cause, env) => {
  const words = args.replace("DHT", "--bootstrap 127.0.0.1:1").split(" ")
  const { status, stdout, stderr } = await run(words, "", { ...STAND_IN, ...env })
  expect([1, 2]).toContain(status)
  expect(stdout).toBe("")
  expect(stderr).toMatch(/^.+\.\n$/)
  expect(stderr).toContain(cause)
})

test("the installed command lists a private room's members, and one that stays connected says so once", () =>
  withDht(async (dht) => {
    const env = { FLOODMESH_SECRET: "correct horse battery staple" }
    const [reader] = await Promise.all([1, 2].map(() => sub(["swarm:lobby", ...dht], env, BIN)))
    const { status, stdout } = await run(["peers", "swarm:lobby", "--json", ...dht], "", env, BIN)
    expect([status, JSON.parse(stdout).length]).toEqual([0, 2])
    expect(await reader?.stop()).toEqual({ status: 143, stdout: "", stderr: "connected\n" })
  }))

test("a command with a relay's URL and swarm:ROOM bridges them", () =>
  withDht(async (dht) => {
    const url = `${(await relay()).url}/lobby`
    const onRelay = await sub([url])
    const onSwarm = start(["sub", "swarm:lobby", ...dht])
    expect(await run(["pub", url, "swarm:lobby", ...dht], "to both\n")).toMatchObject({ status: 0, stderr: "" })
    const bridge = start(["sub", "swarm:lobby", url, ...dht])
    await bridge.until(() => [url, "the swarm"].every((way) => bridge.stderr().includes(`connected to ${way}\n`)))
    await run(["pub", url], "across\n")
    for (const { until, stdout } of [onRelay, onSwarm]) await until(() => stdout() === "to both\nacross\n")
  }))

test("pub says so when nobody is on the swarm, and goes on only if it has a relay too", () =>
  withDht(async (dht) => {
    const { url } = await relay()
    const pub = (...urls: Array<string>) => run(["pub", ...urls, "--timeout", "2", ...dht], "a\n")
    expect(await Promise.all([pub("swarm:a"), pub("swarm:b", url)])).toMatchObject([
      { status: 1, stderr: expect.stringContaining("no other member was found") },
      { status: 0, stderr: "no link to the swarm after 2 s; going on without it\n" }
    ])
  }))

test("sub tells of a DHT that does not answer", () =>
  withDht(async (dht) => {
    const reader = start(["sub", "swarm:lobby", ...dht])
    await reader.until(() => reader.stderr().endsWith("\n"))
    expect(reader.stderr()).toBe("no link to the swarm (no DHT node answers); redialling\n")
  }, silentPort()))
