/** A relay's rooms with real processes: on its own, peered, and on a real NATS server. */
import { Agent, request } from "node:http"
import { type AddressInfo, connect, createServer, type Socket } from "node:net"
import { expect, onTestFinished, test, vi } from "vitest"
import { describeWithNats } from "../../transport-nats/test/Nats.js"
import { relay, run, start, sub } from "./Cli.js"
import { as, call, GUARDED } from "./Logins.js"

const TOKEN = { FLOODMESH_RELAY_TOKEN: `fm1_${"t".repeat(43)}` }
const ADMIN = { FLOODMESH_ADMIN_TOKEN: "admin-token" }

/** With `FLOODMESH_TEST_ROOMS=100000` the relays have their default limits and a heap of 256 MiB, which takes minutes. */
const ROOMS = Number(process.env.FLOODMESH_TEST_ROOMS ?? 1500)
const SMALL = process.env.FLOODMESH_TEST_ROOMS
  ? { NODE_OPTIONS: "--max-old-space-size=256" }
  : { NODE_OPTIONS: "--max-old-space-size=96", FLOODMESH_LIMIT: "maxTotalStateBytes=16MiB" }

const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 })
const page = ({ port }, path: string) => fetch(`http://127.0.0.1:${port}/${path}`)
const metric = async (server, name: string) =>
  Number(new RegExp(`^floodmesh_${name} (\\S+)`, "m").exec(await (await page(server, "metrics")).text())?.[1])

/** Sends each new connection to the first of `targets`, or ends it if there is none. `cut` ends the open ones. */
const balancer = async (...targets: Array<{ port: string }>) => {
  const sockets = new Set<Socket>()
  const server = createServer((near) => {
    if (self.targets.length === 0) return near.destroy()
    const far = connect(Number(self.targets[0].port), "127.0.0.1")
    for (const socket of [near, far]) sockets.add(socket.on("error", () => [near.destroy(), far.destroy()]))
    near.pipe(far).pipe(near)
  })
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve))
  const cut = () => {
    for (const socket of sockets) socket.destroy()
  }
  onTestFinished(() => void [server.close(), cut()])
  const self = { targets, cut, url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}` }
  return self
}

const survivesRooms = async (argsOf: (first?) => Array<string>, count: number, env = {}) => {
  const relays = []
  for (let i = 0; i < count; i++) relays.push(await relay(argsOf(relays[0]), { ...ADMIN, ...SMALL, ...env }))
  const target = relays.at(-1)
  const resident = await sub([`${relays[0].url}/lobby`])
  const agent = new Agent({ keepAlive: true })
  onTestFinished(() => agent.destroy())
  const post = (room: number) =>
    new Promise<number>((resolve, reject) => {
      const path = `/api/rooms/${room}/messages`
      const headers = { authorization: "Bearer admin-token" }
      request({ host: "127.0.0.1", port: target.port, path, method: "POST", headers, agent }, (response) =>
        response.resume().on("end", () => resolve(response.statusCode))
      )
        .on("error", reject)
        .end("news")
    })
  const statuses = {}
  let next = 0
  const caller = async () => {
    while (next < ROOMS) {
      const status = await post(next++)
      statuses[status] = (statuses[status] ?? 0) + 1
    }
  }
  await Promise.all(Array.from({ length: 200 }, caller))
  expect(statuses).toEqual({ 200: ROOMS })
  await call(target, "POST", "messages", "still here")
  await resident.until(() => resident.stdout() === "still here\n")
  expect(resident.stderr()).toBe("connected\n")
  expect(await metric(target, "evicted_rooms_total")).toBeGreaterThan(0)
}

/** Replaces both relays in turn, while a writer publishes to a reader and another reader is away. */
const restartsInTurn = async (argsOf: (other?) => Array<string>, env = {}) => {
  const launch = (other?) => relay([...argsOf(other), "--limit", "drainTimeout=5s"], { ...ADMIN, ...env })
  const a = await launch()
  const b = await launch(a)
  const [front, back, tunnel] = await Promise.all([balancer(a, b), balancer(b, a), balancer(a)])
  const [reader, away] = await Promise.all([sub([`${back.url}/busy`]), sub([`${tunnel.url}/lobby`])])
  tunnel.targets = []
  tunnel.cut()
  await call(a, "POST", "messages", "kept")
  const writer = start(["pub", `${front.url}/busy`])
  let [sent, count] = ["", 0]
  const flow = setInterval(() => {
    const lines = Array.from({ length: 10 }, () => `line ${count++}\n`).join("")
    sent += lines
    writer.child.stdin.write(lines)
  }, 20)
  onTestFinished(() => clearInterval(flow))
  await reader.until(() => reader.stdout() !== "")

  const replace = async (old, other) => {
    const exited = old.stop("SIGTERM")
    await until(async () => expect((await page(old, "healthz")).status).toBe(503))
    front.targets = back.targets = [other]
    expect(await exited).toMatchObject({ status: 0, stderr: expect.not.stringContaining("drainTimeout") })
    return launch(other)
  }
  const last = await replace(b, await replace(a, b))
  clearInterval(flow)
  writer.child.stdin.end()
  expect((await writer.exited).status).toBe(0)
  await reader.until(() => reader.stdout().endsWith(`line ${count - 1}\n`))
  await until(() => expect(reader.stdout().length).toBe(sent.length))
  expect(reader.stdout() === sent).toBe(true)
  tunnel.targets = [last]
  await away.until(() => away.stdout() === "kept\n")
}

const peered = (other?) => (other ? ["--peer", other.url] : [])
const LONG = { timeout: Math.max(300_000, ROOMS * 20) }

test("a lone relay with a small heap takes a message for each of many rooms", LONG, () => survivesRooms(peered, 1))

test("peered relays with small heaps take a message for each of many rooms", LONG, () =>
  survivesRooms(peered, 2, TOKEN)
)

test("a rolling restart of peered relays loses nothing", () => restartsInTurn(peered, TOKEN))

describeWithNats("on NATS", (nats) => {
  const onNats = async () => {
    const { url } = await nats()
    return () => ["--nats", url]
  }

  test("relays with small heaps take a message for each of many rooms", LONG, async () =>
    survivesRooms(await onNats(), 2)
  )

  test("a rolling restart loses nothing", async () => restartsInTurn(await onNats()))

  test("a member who comes back on another relay gets what the first one holds of a room that it has left", async () => {
    const server = await nats()
    const [a, b] = await Promise.all([relay(["--nats", server.url]), relay(["--nats", server.url])])
    const tunnel = await balancer(a)
    const reader = await sub([`${tunnel.url}/lobby`])
    tunnel.targets = []
    tunnel.cut()
    expect((await run(["pub", `${a.url}/lobby`], "1\n2\n3\n4\n5\n")).status).toBe(0)
    const lobby = Buffer.from("lobby").toString("base64url")
    await until(async () => expect(JSON.stringify(await server.ask("connz?subs=1"))).not.toContain(lobby))
    tunnel.targets = [b]
    await reader.until(() => reader.stdout() === "1\n2\n3\n4\n5\n")
  })

  test("a relay with no logins is refused by those that have them, and a kick counts links on all of those", async () => {
    const args = (await onNats())()
    const guarded = { ...GUARDED, ...TOKEN }
    const [a, b, open] = await Promise.all([relay(args, guarded), relay(args, guarded), relay(args, TOKEN)])
    const ada = await as()
    const [near, far, guest] = await Promise.all([a, b, open].map(({ url }) => sub([`${url}/lobby`], ada)))
    await call(a, "POST", "messages", "secret")
    await far.until(() => far.stdout() === "secret\n")
    for (const { until, stderr } of [a, open])
      await until(() => stderr().includes("only one of the relays asks for logins"))
    expect(await call(a, "DELETE", "users/ada")).toEqual({ kicked: "ada", links: 2 })
    await Promise.all([near.exited, far.exited])
    expect(guest.stdout()).toBe("")
  })
})
