/** A real `nats-server` on a free loopback port, killed when the test that started it ends. */
import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { onTestFinished, vi } from "vitest"
import { describeNeeding, findProgram } from "../../../e2e/test/Needs.js"

const launch = async (program: string, config: string, port: string) => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-nats-"))
  writeFileSync(join(folder, "nats.conf"), config)
  const child = spawn(program, ["-c", join(folder, "nats.conf"), "-a", "127.0.0.1", "-p", port, "-m", "-1"])
  const ended = once(child, "close")
  const kill = async () => {
    child.kill("SIGKILL")
    await ended
    rmSync(folder, { recursive: true, force: true })
  }
  let log = ""
  await new Promise((resolve, reject) => {
    child.stderr.on("data", (text) => {
      log += text
      if (log.includes("Server is ready")) resolve(undefined)
    })
    ended.then(() => reject(new Error(`nats-server ended: ${log}`)))
  })
  const portOf = (what: string) => new RegExp(`${what} on 127.0.0.1:(\\d+)`).exec(log)?.[1] ?? ""
  const reload = async (next: string) => {
    const from = log.length
    writeFileSync(join(folder, "nats.conf"), next)
    child.kill("SIGHUP")
    await vi.waitUntil(() => log.includes("Reloaded server configuration", from), { timeout: 30_000, interval: 5 })
  }
  return {
    kill,
    reload,
    child,
    port: portOf("client connections"),
    monitor: portOf("http monitor"),
    leafPort: portOf("leafnode connections")
  }
}

const start = async (program: string, config = "") => {
  let server = await launch(program, config, "-1")
  onTestFinished(() => server.kill())
  return {
    url: `nats://127.0.0.1:${server.port}`,
    /** Where leaf nodes dial, if the configuration lets them. */
    leafUrl: `nats://127.0.0.1:${server.leafPort}`,
    kill: () => server.kill(),
    restart: async (next = config) => {
      server = await launch(program, next, server.port)
    },
    /** Changes the configuration of the running server. */
    reload: (next: string) => server.reload(next),
    lameDuck: () => server.child.kill("SIGUSR2"),
    /** A page of the server's monitoring, such as `varz` or `connz`. */
    ask: async (page: string) => (await fetch(`http://127.0.0.1:${server.monitor}/${page}`)).json()
  }
}

/** `describe` for tests that start servers, each from the text of a configuration file. */
export const describeWithNats = (title: string, tests: (nats: (config?: string) => ReturnType<typeof start>) => void) =>
  describeNeeding(
    {
      name: "nats-server",
      path: findProgram(["nats-server"], ["/usr/sbin", "/usr/local/sbin"]),
      remedy: "Install it (on Debian: apt-get install nats-server)."
    },
    title,
    (program) => tests((config) => start(program, config))
  )
