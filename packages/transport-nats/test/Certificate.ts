import { execFileSync } from "node:child_process"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { onTestFinished } from "vitest"

/** A self-signed certificate for `names`, such as `IP:127.0.0.1`, and the configuration of a server that shows it. */
export const certificate = (names: string) => {
  const folder = mkdtempSync(join(tmpdir(), "floodmesh-tls-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")]
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=${names}`
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" })
  return { key, cert, config: `tls { cert_file: "${cert}", key_file: "${key}" }` }
}
