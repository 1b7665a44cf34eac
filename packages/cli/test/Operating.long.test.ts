import { expect, test, vi } from "vitest"
import { relay, run, start, sub } from "./Cli.js"

/** The samples of `/metrics`, each of which must be in a family that has its HELP and TYPE. */
const scrape = async (port: string) => {
  const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text()
  expect(text).toMatch(/^(# HELP (\w+) .+\n# TYPE \2 (counter|gauge)\n(\2(\{\w+="[^"]*"\})? \d+\n)+)+$/)
  const samples = [...text.matchAll(/^floodmesh_(\S+) (\d+)$/gm)].map(([, name, value]) => [name, Number(value)])
  expect(new Set(samples.map(([name]) => name)).size).toBe(samples.length)
  return Object.fromEntries(samples)
}

test("/metrics is Prometheus text that follows links, packets and drops", async () => {
  const { url, port } = await relay(["--limit", "maxMessageBytes=64KiB"])
  expect(await scrape(port)).toMatchObject({ rooms: 0, links: 0, packets_total: 0, store_bytes: 0, queued_bytes: 0 })
  const reader = await sub([url])
  await run(["pub", url], "hello\n")
  await reader.until(() => reader.stdout() === "hello\n")
  const shows = (values) => vi.waitFor(async () => expect(await scrape(port)).toMatchObject(values), 30_000)
  await shows({ rooms: 1, links: 1 })
  const busy = await scrape(port)
  expect(Math.min(busy.packets_total, busy.store_bytes)).toBeGreaterThan(0)
  const writer = start(["pub", url])
  writer.child.stdin.write(`${"x".repeat(150_000)}\n`)
  await shows({ 'drops_total{reason="too-large"}': expect.any(Number) })
  await Promise.all([reader.stop(), writer.stop()])
  await shows({ links: 0 })
})

test.each([
  [["--log-level=debug", "--log-format", "json"], {}],
  [[], { FLOODMESH_LOG_LEVEL: "debug", FLOODMESH_LOG_FORMAT: "json" }]
])("with %j and %j each log line is JSON, and stdout stays one line", async (args, env) => {
  const { url, until, stderr, stop } = await relay(args, env)
  await sub([`${url}/lobby`])
  await until(() => stderr().includes("LinkUp"))
  expect((await stop()).stdout).toBe(`listening on ${url}\n`)
  const lines = stderr().trimEnd().split("\n")
  expect(lines.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({
      message: "LinkUp",
      logLevel: "DEBUG",
      annotations: expect.objectContaining({ room: "lobby" })
    })
  )
})

test("a flag wins over its variable, and a variable may hold a list", async () => {
  const { url, until, stderr } = await relay(["--log-level", "debug", "--log-format=logfmt"], {
    FLOODMESH_PORT: "not a port",
    FLOODMESH_LOG_LEVEL: "none",
    FLOODMESH_LOG_FORMAT: "json",
    FLOODMESH_LIMIT: "linkTimeout=7.5s, maxRooms=1"
  })
  // A client pays no heed to the relay's variables.
  await sub([`${url}/a`], { FLOODMESH_PORT: "1" })
  await until(() => /^timestamp=\S+ level=DEBUG .*message=LinkUp .*room=a/m.test(stderr()))
  const second = start(["sub", `${url}/b`])
  await second.until(() => second.stderr().includes("limit of 1 rooms"))
})

test("--path moves the rooms, and --metrics-port takes /metrics off the clients' port", async () => {
  const { url, port, until, stderr } = await relay(["--path", "/mesh/"], { FLOODMESH_METRICS_PORT: "0" })
  expect(url).toBe(`ws://127.0.0.1:${port}/mesh`)
  await Promise.all([sub([`${url}/lobby`]), until(() => stderr().endsWith("\n"))])
  const [, metricsPort] = /metrics on http:\/\/127.0.0.1:(\d+)\/metrics/.exec(stderr()) ?? []
  expect(await scrape(metricsPort)).toMatchObject({ rooms: 1 })
  expect((await fetch(`http://127.0.0.1:${port}/metrics`)).status).toBe(426)
})

test("a variable that is misspelt or has no effect gets one warning, and the command runs", async () => {
  const { url, stop } = await relay([], { FLOODMESH_PEERS: "a", FLOODMESH_SECRET: "hunter2" })
  expect(await run(["pub", url], "a\n", { FLOODMESH_SECERT: "hunter2", FLOODMESH_PORT: "1" })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^.*FLOODMESH_SECERT.*Did you mean FLOODMESH_SECRET\?"\n$/)
  })
  const { stderr } = await stop()
  expect(stderr).toMatch(/^.*FLOODMESH_PEERS.*Did you mean FLOODMESH_PEER\?.*\n.*FLOODMESH_SECRET is ignored.*\n$/)
  expect(stderr).not.toContain("hunter2")
})

test("a URL outside the relay's path fails with one sentence that names the cause", async () => {
  const { port } = await relay(["--path", "/mesh"])
  const stderr = expect.stringMatching(/^Gave up .* 404 \(no relay is at that path.*\n$/)
  expect(await run(["pub", `ws://127.0.0.1:${port}/lobby`, "--timeout", "2"])).toMatchObject({ status: 1, stderr })
})
