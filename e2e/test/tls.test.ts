import { execFileSync } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { createServer } from "node:https"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { WebSocketRelay } from "@floodmesh/transport-ws/server"
import { Effect } from "effect"
import { expect, it, onTestFinished } from "vitest"
import { run, start, sub } from "../../packages/cli/test/Cli.js"
import { describeNeeding, findProgram } from "./Needs.js"

const need = {
  name: "OpenSSL",
  path: findProgram(["openssl"]),
  remedy: "Install it (on Debian: apt-get install openssl)."
}

const SELF_SIGNED =
  "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1"

describeNeeding(need, "a relay on an HTTPS server", (openssl) => {
  it("carries messages over wss:// for clients that trust its certificate, and others refuse it", async () => {
    const folder = mkdtempSync(join(tmpdir(), "floodmesh-"))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")]
    execFileSync(openssl, [...SELF_SIGNED.split(" "), "-keyout", key, "-out", cert], { stdio: "pipe" })
    const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) })
    await once(server.listen(0, "127.0.0.1"), "listening")
    onTestFinished(() => server.close().closeAllConnections())

    // Node reads the certificates that it trusts when it starts, so the clients are processes.
    const talk = async (url: string) => {
      expect(url).toMatch(/^wss:\/\/127\.0\.0\.1:\d+\/mesh\/lobby$/)
      const trust = { NODE_EXTRA_CA_CERTS: cert }
      const wary = start(["sub", url])
      const reader = await sub([url, "--count", "1"], trust)
      expect((await run(["pub", url], "over TLS\n", trust)).status).toBe(0)
      expect(await reader.exited).toMatchObject({ status: 0, stdout: "over TLS\n" })
      await wary.until(() => wary.stderr().endsWith("\n"))
      expect(wary.stderr()).toMatch(/^no link to .*self.signed certificate/)
    }
    await WebSocketRelay.make({ server, path: "/mesh" }).pipe(
      Effect.flatMap(({ url }) => Effect.promise(() => talk(`${url}/lobby`))),
      Effect.scoped,
      Effect.runPromise
    )
  })
})
