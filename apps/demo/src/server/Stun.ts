/**
 * Tells a browser the address that its packets come from, by the one exchange of STUN (RFC 8489) that WebRTC needs.
 *
 * A browser hides its own address behind an mDNS name. Where a firewall or a VPN blocks multicast, not even its other
 * tabs can look that name up, and they link only by the address that they learn here.
 */
import { createSocket, type RemoteInfo, type Socket } from "node:dgram"
import type * as Http from "node:http"
import { type AddressInfo, isIPv4 } from "node:net"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"

const HEADER_BYTES = 20
const BINDING_REQUEST = 0x0001
const BINDING_SUCCESS = 0x0101
const COOKIE = 0x2112a442
const XOR_MAPPED_ADDRESS = 0x0020
const IPV4 = 1

/** Nothing for a packet that is no binding request. */
const replyTo = (request: Buffer, { address, port }: RemoteInfo): Buffer | undefined => {
  if (request.length < HEADER_BYTES || port === 0) return undefined
  if (request.readUInt16BE(0) !== BINDING_REQUEST || request.readUInt32BE(4) !== COOKIE) return undefined
  const reply = Buffer.alloc(HEADER_BYTES + 12)
  reply.writeUInt16BE(BINDING_SUCCESS, 0)
  reply.writeUInt16BE(12, 2)
  request.copy(reply, 4, 4, HEADER_BYTES)
  reply.writeUInt16BE(XOR_MAPPED_ADDRESS, 20)
  reply.writeUInt16BE(8, 22)
  reply.writeUInt16BE(IPV4, 24)
  reply.writeUInt16BE(port ^ (COOKIE >>> 16), 26)
  reply.writeInt32BE(Buffer.from(address.split(".").map(Number)).readInt32BE() ^ COOKIE, 28)
  return reply
}

/** Gives no port if the socket cannot be bound, as on an IPv6 address. Tabs may still link without it. */
const bind = (socket: Socket, address: string): Effect.Effect<number | undefined> =>
  Effect.async((resume) => {
    socket.on("error", () => resume(Effect.succeed(undefined)))
    socket.bind(0, address === "::" ? "0.0.0.0" : address, () => resume(Effect.succeed(socket.address().port)))
  })

/** The `iceServers` for the page that made a request. */
export type IceServersFor = (request: Http.IncomingMessage) => ReadonlyArray<{ readonly urls: string }>

/** Answers on a free UDP port of the address that `server` listens on, for as long as the scope lasts. */
export const serveStun = (server: Http.Server): Effect.Effect<IceServersFor, never, Scope.Scope> =>
  Effect.gen(function* () {
    const socket = yield* Effect.acquireRelease(
      Effect.sync(() => createSocket("udp4")),
      (socket) => Effect.sync(() => socket.close())
    )
    socket.on("message", (request, from) => {
      const reply = replyTo(request, from)
      if (reply !== undefined) socket.send(reply, from.port, from.address)
    })
    // Only a server on a pipe, or one that does not listen, gives anything else.
    const port = yield* bind(socket, (server.address() as AddressInfo).address)
    return (request) => {
      const host = request.socket.localAddress?.replace("::ffff:", "") ?? ""
      return port !== undefined && isIPv4(host) ? [{ urls: `stun:${host}:${port}` }] : []
    }
  })
