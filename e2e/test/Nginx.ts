/** Real nginx for tests. */
import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { type AddressInfo, createServer } from "node:net"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { onTestFinished, vi } from "vitest"
import { findProgram, type Need } from "./Needs.js"

export const NGINX: Need = {
  name: "nginx",
  path: findProgram(["nginx"], ["/usr/sbin"]),
  remedy: "Install it (on Debian: apt-get install nginx-light)."
}

/** A port of loopback for a program that cannot choose its own. */
export const freePort = async () => {
  const server = createServer().listen(0, "127.0.0.1")
  await once(server, "listening")
  const { port } = server.address() as AddressInfo
  await once(server.close(), "close")
  return port
}

/** Runs nginx with `config` in its `http` block, until the test ends. Resolves once it answers on `port`. */
export const startNginx = async (program: string, config: string, port: number) => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-"))
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`)
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http { access_log off; ${scratch.join(" ")} ${config} }`
  )
  const nginx = spawn(program, ["-p", folder, "-c", "nginx.conf"], { stdio: ["ignore", "ignore", "pipe"] })
  let log = ""
  nginx.stderr.on("data", (data) => {
    log += data
  })
  const exited = once(nginx, "close")
  onTestFinished(async () => {
    nginx.kill()
    await exited
    rmSync(folder, { recursive: true })
  })
  // A port with TLS answers plain HTTP too, with an error.
  await Promise.race([
    vi.waitFor(() => fetch(`http://127.0.0.1:${port}/`, { method: "HEAD" }), 60_000),
    exited.then(() => Promise.reject(new Error(log)))
  ])
}
