import { execFile, spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { type AddressInfo, createServer } from "node:net"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, it, onTestFinished, vi } from "vitest"
import { relay, run, sub } from "../../packages/cli/test/Cli.js"
import { describeNeeding, findProgram } from "./Needs.js"

const need = (name: string, debian: string) => ({
  name,
  path: findProgram([name], ["/usr/sbin"]),
  remedy: `Install it (on Debian: apt-get install ${debian}).`
})

const page = readFileSync(join(import.meta.dirname, "../../docs/deploying.md"), "utf8")
const [, BLOCK] = /^```nginx\n(.*?)^```/ms.exec(page) ?? []

const freePort = async () => {
  const server = createServer().listen(0, "127.0.0.1")
  await once(server, "listening")
  const { port } = server.address() as AddressInfo
  await once(server.close(), "close")
  return port
}

/** Runs nginx with this block as its only server's, until the test ends. Gives its host and port. */
const startNginx = async (program: string, block: string) => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-"))
  const host = `127.0.0.1:${await freePort()}`
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`)
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http { access_log off; ${scratch.join(" ")} server { listen ${host}; root .; ${block} } }`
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
  await Promise.race([
    vi.waitFor(() => fetch(`http://${host}/`, { method: "HEAD" }), 60_000),
    exited.then(() => Promise.reject(new Error(log)))
  ])
  return host
}

describeNeeding(need("nginx", "nginx-light"), "the nginx block of docs/deploying.md", (nginx) => {
  it.each([
    { where: "at /", prefix: "", args: [], slash: "" },
    { where: "under a prefix", prefix: "/mesh", args: ["--path", "/mesh"], slash: "" },
    { where: "under a prefix that nginx strips", prefix: "/mesh", args: [], slash: "/" }
  ])("$where carries a room and hides /metrics", async ({ prefix, args, slash }) => {
    const { port } = await relay(args)
    const block = BLOCK.replace("location / ", `location ${prefix}/ `).replace(":4700", `:${port}${slash}`)
    const host = await startNginx(nginx, block)

    // Hiding the page must not cost the room of the same name.
    const url = `ws://${host}${prefix}/metrics`
    const reader = await sub([url, "--count", "1"])
    expect((await run(["pub", url], "through nginx\n")).status).toBe(0)
    expect((await reader.exited).stdout).toBe("through nginx\n")

    expect(await (await fetch(`http://127.0.0.1:${port}/metrics`)).text()).toContain("floodmesh_rooms")
    for (const path of ["/metrics", `${prefix}/metrics`, `${prefix}/metrics?a`, `${prefix}/%6detrics`]) {
      expect((await fetch(`http://${host}${path}`)).status, path).toBe(404)
    }
  })
})

describeNeeding(need("curl", "curl"), "curl --http2", (curl) => {
  it("gets a relay's /healthz", async () => {
    const { port } = await relay()
    const args = ["-sS", "--noproxy", "*", "--http2", `http://127.0.0.1:${port}/healthz`]
    expect((await promisify(execFile)(curl, args)).stdout).toBe("ok\n")
  })
})
