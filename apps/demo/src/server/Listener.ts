/** The HTTP server that the page and the relays share, on the address that PORT and HOST name. */
import * as Http from "node:http"
import type { AddressInfo } from "node:net"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { StartError } from "./StartError.js"

/** Beside a relay's 4700, so that both can run. */
const DEFAULT_PORT = 4701

const REMEDIES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use; set PORT to another, or to 0 for any free one",
  EACCES: "this user may not use that port; set PORT to one above 1023",
  EADDRNOTAVAIL: "this machine does not have that address; change HOST",
  ENOTFOUND: "that host name is not known; change HOST"
}

const bind = (port: number, host: string): Effect.Effect<Http.Server, StartError, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.async<Http.Server, StartError>((resume) => {
      const server = Http.createServer()
      server.on("error", ({ code, message }: NodeJS.ErrnoException) => {
        const remedy = REMEDIES[code ?? ""] ?? message
        const address = `${host.includes(":") ? `[${host}]` : host}:${port}`
        resume(new StartError({ reason: code, message: `Cannot listen on ${address}: ${remedy}.` }))
      })
      server.listen(port, host, () => resume(Effect.succeed(server)))
    }),
    (server) =>
      Effect.async<void>((resume) => {
        server.close(() => resume(Effect.void))
        server.closeAllConnections()
      })
  )

/** A port that was asked for is never swapped for another; the default one is, when it is taken. */
export const listen = ({ PORT, HOST }: NodeJS.ProcessEnv): Effect.Effect<Http.Server, StartError, Scope.Scope> => {
  const host = HOST || "127.0.0.1"
  if (!PORT) {
    return Effect.catchIf(
      bind(DEFAULT_PORT, host),
      ({ reason }) => reason === "EADDRINUSE",
      () => bind(0, host)
    )
  }
  return /^\d+$/.test(PORT) && Number(PORT) <= 65_535
    ? bind(Number(PORT), host)
    : new StartError({ message: "PORT must be a whole number from 0 to 65535." })
}

/** The host and port at which this machine reaches the server. "Every interface" is no address that can be opened. */
export const hostOf = (server: Http.Server): string => {
  // Only a server on a pipe, or one that does not listen, gives anything else.
  const { address, port } = server.address() as AddressInfo
  if (address === "0.0.0.0" || address === "::") return `127.0.0.1:${port}`
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`
}
