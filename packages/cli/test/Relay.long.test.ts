import { get } from "node:http"
import { expect, test, vi } from "vitest"
import { relay, run, start, sub } from "./Cli.js"

const token = { FLOODMESH_RELAY_TOKEN: `fm1_${"t".repeat(43)}` }

test("100,000 lines cross pub, two relays and sub once and in order", async () => {
  const first = await relay([], token)
  const second = await relay(["--peer", first.url], token)
  const reader = await sub([`${second.url}/lobby`])
  const writer = start(["pub", `${first.url}/lobby`])
  // A room reaches the other relay a moment after its first client.
  await vi.waitUntil(
    () => {
      writer.child.stdin.write("probe\n")
      return reader.stdout() !== ""
    },
    { timeout: 60_000 }
  )
  const lines = Array.from({ length: 100_000 }, (_, i) => `line ${i}\n`).join("")
  writer.child.stdin.end(lines)
  expect(await writer.exited).toEqual({ status: 0, stdout: "", stderr: "" })
  await reader.until(() => reader.stdout().endsWith("line 99999\n"))
  const { stdout, status } = await reader.stop("SIGINT")
  expect(stdout.replace(/^(probe\n)+/, "") === lines).toBe(true)
  expect(status).toBe(130)
  expect((await second.stop()).stdout).toBe(`listening on ${second.url}\n`)
  expect(second.stderr()).toContain("LinkUp")
})

test.each(["SIGINT", "SIGTERM"] as const)("the relay answers /healthz, and exits 0 on %s", async (signal) => {
  const { port, stop } = await relay()
  const response = await fetch(`http://127.0.0.1:${port}/healthz`)
  expect([response.status, await response.text()]).toEqual([200, "ok\n"])
  expect(await stop(signal)).toEqual({ status: 0, stdout: `listening on ws://127.0.0.1:${port}\n`, stderr: "" })
})

/** The status with which the relay answers a page of this origin that opens a WebSocket. */
const knock = (port: string, origin: string) =>
  new Promise((resolve, reject) => {
    const headers = {
      origin,
      connection: "upgrade",
      upgrade: "websocket",
      "sec-websocket-version": 13,
      "sec-websocket-key": Buffer.alloc(16).toString("base64")
    }
    get({ host: "127.0.0.1", port, path: "/lobby", headers }, (response) => resolve(response.resume().statusCode))
      .on("upgrade", ({ statusCode }, socket) => {
        socket.destroy()
        resolve(statusCode)
      })
      .on("error", reject)
  })

test("with --origin, only pages of those sites get in, and programs that are no page", async () => {
  const [guarded, open] = await Promise.all([
    relay(["--origin", "https://App.example:443/", "--origin=http://localhost:5173"]),
    relay()
  ])
  const origins = ["https://app.example", "http://localhost:5173", "http://app.example", "http://localhost", "null"]
  const answers = (port: string) => Promise.all(origins.map((origin) => knock(port, origin)))
  expect(await answers(guarded.port)).toEqual([101, 101, 403, 403, 403])
  expect(await answers(open.port)).toEqual([101, 101, 101, 101, 101])
  expect((await run(["pub", guarded.url], "a\n")).status).toBe(0)
})

test("a port in use gives one sentence", async () => {
  const { port } = await relay()
  const stderr = expect.stringMatching(/^Cannot listen on .* the port is in use.*\.\n$/)
  expect(await run(["relay", "--port", port])).toEqual({ status: 1, stdout: "", stderr })
})

test("pub and sub ride out a relay's restart, and sub tells of it once", async () => {
  const before = await relay()
  const reader = await sub([before.url])
  const writer = start(["pub", before.url, "--timeout", "60"])
  writer.child.stdin.write("before\n")
  await reader.until(() => reader.stdout() === "before\n")
  expect((await before.stop()).status).toBe(0)
  await relay(["--port", before.port])
  await reader.until(() => reader.stderr().endsWith("redialling\nconnected\n"))
  writer.child.stdin.end("after\n")
  expect((await writer.exited).status).toBe(0)
  await reader.until(() => reader.stdout() === "before\nafter\n")
  expect(reader.stderr()).toMatch(/^connected\nno link to .*; redialling\nconnected\n$/)
})
