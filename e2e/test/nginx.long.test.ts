import { execFile } from "node:child_process"
import { readFileSync } from "node:fs"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, it } from "vitest"
import { relay, run, sub } from "../../packages/cli/test/Cli.js"
import { describeNeeding, findProgram } from "./Needs.js"
import { freePort, NGINX, startNginx } from "./Nginx.js"

const CURL = { name: "curl", path: findProgram(["curl"]), remedy: "Install it (on Debian: apt-get install curl)." }

const page = readFileSync(join(import.meta.dirname, "../../docs/deploying.md"), "utf8")
const [, BLOCK] = /^```nginx\n(.*?)^```/ms.exec(page) ?? []

describeNeeding(NGINX, "the nginx block of docs/deploying.md", (nginx) => {
  it.each([
    { where: "at /", prefix: "", args: [], slash: "" },
    { where: "under a prefix", prefix: "/mesh", args: ["--path", "/mesh"], slash: "" },
    { where: "under a prefix that nginx strips", prefix: "/mesh", args: [], slash: "/" }
  ])("$where carries a room and hides /metrics", async ({ prefix, args, slash }) => {
    const { port } = await relay(args)
    const block = BLOCK.replace("location / ", `location ${prefix}/ `).replace(":4700", `:${port}${slash}`)
    const proxyPort = await freePort()
    const host = `127.0.0.1:${proxyPort}`
    await startNginx(nginx, `server { listen ${host}; root .; ${block} }`, proxyPort)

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

describeNeeding(CURL, "curl --http2", (curl) => {
  it("gets a relay's /healthz", async () => {
    const { port } = await relay()
    const args = ["-sS", "--noproxy", "*", "--http2", `http://127.0.0.1:${port}/healthz`]
    expect((await promisify(execFile)(curl, args)).stdout).toBe("ok\n")
  })
})
