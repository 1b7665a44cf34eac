/** Where a request came from, for logs and hooks and for the limits per address. */
import type * as Http from "node:http"
import * as Net from "node:net"
import { bracketed } from "./Port.js"

/**
 * Each proxy appends the address that called it to `X-Forwarded-For`, so only the last `proxies` entries can be
 * believed, and the first of those is the client. Some proxies add a port.
 */
const forwardedFor = ({ headers }: Http.IncomingMessage, proxies: number): string | undefined => {
  const entries = String(headers["x-forwarded-for"]).split(",")
  const entry = entries[entries.length - proxies]?.trim() ?? ""
  const ip = entry.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2")
  return Net.isIP(ip) === 0 ? undefined : ip
}

/** One customer has a whole /64 of IPv6. A socket that listens on both families gives IPv4 as `::ffff:a.b.c.d`. */
const machineOf = (ip: string): string => {
  if (!Net.isIPv6(ip)) return ip
  // A URL spells an address in one way only: in hex, with at most one run of zeros left out.
  const canonical = new URL(`ws://[${ip.replace(/%.*/, "")}]`).hostname.slice(1, -1)
  const [head = [], tail = []] = canonical.split("::").map((half) => half.match(/\w+/g) ?? [])
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail]
  if (!groups.join(":").startsWith("0:0:0:0:0:ffff:")) return `${groups.slice(0, 4).join(":")}::/64`
  return Buffer.from(
    groups
      .slice(6)
      .map((group) => group.padStart(4, "0"))
      .join(""),
    "hex"
  ).join(".")
}

/** A link's `address` and `source`, behind this many trusted proxies. The port is always the socket's. */
export const callerOf = (
  request: Http.IncomingMessage,
  proxies = 0
): { readonly address: string; readonly source: string | undefined } => {
  const ip = forwardedFor(request, proxies) ?? request.socket.remoteAddress
  return { address: `${bracketed(String(ip))}:${request.socket.remotePort}`, source: ip && machineOf(ip) }
}
