/** Members on a swarm: in this process, and in others that can be killed or put behind a NAT. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process"
import { once } from "node:events"
import { join } from "node:path"
import { createInterface } from "node:readline"
import { type BroadcastOptions, type LinkInfo, Transport } from "@floodmesh/core"
import { HyperswarmTransport, type HyperswarmTransportOptions } from "@floodmesh/transport-hyperswarm"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import { Effect, Layer } from "effect"
import { onTestFinished } from "vitest"
import { closable, memberOn } from "./Members.js"

export { silentPort, testnet } from "../../packages/transport-hyperswarm/test/Testnet.js"

/** A member on the swarm, and on the relays at `urls` too. */
export const swarmMember = (
  swarm: HyperswarmTransportOptions,
  options: BroadcastOptions = {},
  ...urls: Array<string>
) =>
  Layer.build(Transport.merge(HyperswarmTransport.layer(swarm), WebSocketTransport.layer({ urls }))).pipe(
    Effect.flatMap((transport) => memberOn(transport, options)),
    closable
  )

type Spawn = (program: string, args: Array<string>) => ChildProcessWithoutNullStreams

/** A process that has loaded `swarm-nodes.mjs`, and starts its nodes at `go`. */
export const swarmProcess = async (options: { bootstrap: Array<string>; count?: number }, start: Spawn = spawn) => {
  const child = start(process.execPath, [join(import.meta.dirname, "swarm-nodes.mjs"), JSON.stringify(options)])
  onTestFinished(() => void child.kill("SIGKILL"))
  child.stderr.pipe(process.stderr)
  const heard: Array<string> = []
  /** Each list of links that any of its nodes has had. */
  const links: Array<Array<LinkInfo>> = []
  const lines = createInterface(child.stdout).on("line", (line) => {
    const report = line.startsWith("{") ? JSON.parse(line) : {}
    if (report.text !== undefined) heard.push(report.text)
    if (report.links !== undefined) links.push(report.links)
  })
  await once(lines, "line")
  const say = (line: string) => child.stdin.write(`${line}\n`)
  return { child, heard, links, say, go: () => say("") }
}
