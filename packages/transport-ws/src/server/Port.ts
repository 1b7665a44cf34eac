/** An HTTP server on a port of our own. */
import * as Http from "node:http"
import { isIPv6, type Server } from "node:net"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

/** The port could not be had. `reason` is the system's code, such as `EADDRINUSE`. */
export class ListenError extends Data.TaggedError("ListenError")<{
  readonly reason: string
  readonly message: string
  readonly cause: unknown
}> {}

const REMEDIES: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use; choose another, or 0 for any free one",
  EACCES: "this user may not use that port; choose one above 1023",
  EADDRNOTAVAIL: "this machine does not have that address",
  ENOTFOUND: "that host name is not known",
  EAI_AGAIN: "that host name could not be looked up"
}

/**
 * How long an idle HTTP connection stays open. A load balancer that sends a request on a connection which we are just
 * closing answers 502, so the balancer must be the one to close. AWS keeps an idle connection for 60 s by default, Google
 * Cloud for 600 s, and Cloudflare for 900 s.
 */
const KEEP_ALIVE = 920_000

/** A host as it is written before a port, which for an IPv6 address is in brackets. */
export const bracketed = (host: string): string => (isIPv6(host) ? `[${host}]` : host)

/** Listens until the scope closes, and then cuts every connection. */
export const ownServer = (port: number, host = "127.0.0.1"): Effect.Effect<Http.Server, ListenError, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.async<Http.Server, ListenError>((resume) => {
      const server = Http.createServer({
        keepAliveTimeout: KEEP_ALIVE,
        headersTimeout: 10_000,
        connectionsCheckingInterval: 2000
      })
      server.on("error", (cause: NodeJS.ErrnoException) => {
        const reason = cause.code ?? "unknown"
        const message = `Cannot listen on ${bracketed(host)}:${port}: ${REMEDIES[reason] ?? cause.message}.`
        resume(Effect.fail(new ListenError({ reason, message, cause })))
      })
      // An IPv6 address may be given as it is printed, in brackets.
      server.listen({ port, host: host.replace(/^\[(.+)\]$/, "$1"), backlog: 4096 }, () =>
        resume(Effect.succeed(server))
      )
    }),
    (server) =>
      Effect.async<void>((resume) => {
        server.close(() => resume(Effect.void))
        server.closeAllConnections()
      })
  )

/** Where a server listens. Until it does, the port is 0. */
export const boundTo = (server: Server): { readonly host: string; readonly port: number } => {
  const bound = server.address()
  if (typeof bound !== "object" || bound === null) return { host: "127.0.0.1", port: 0 }
  return { host: bracketed(bound.address), port: bound.port }
}
