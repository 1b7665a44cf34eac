/** Two members in Node, each behind a real NAT, with a relay and coturn on the public side. */
import { createHmac } from "node:crypto"
import { once } from "node:events"
import { join } from "node:path"
import { createInterface } from "node:readline"
import type { IceServer } from "@floodmesh/transport-webrtc"
import { expect, it, onTestFailed, vi } from "vitest"
import { BIN } from "../../packages/cli/test/Cli.js"
import { describeBehindNats, type Host, type NatKind } from "./NatHosts.js"
import { describeNeeding, findProgram } from "./Needs.js"

const SOON = { timeout: 60_000, interval: 50 }
const SERVER = "198.51.100.1"
const STUN = { urls: `stun:${SERVER}:3478` }
const SECRET = "the secret that the app's server shares with coturn"

/** Credentials that expire, as an app's server hands them out. */
const turn = (): IceServer => {
  const username = `${Math.round(Date.now() / 1000) + 600}`
  return {
    urls: `turn:${SERVER}:3478`,
    username,
    credential: createHmac("sha1", SECRET).update(username).digest("base64")
  }
}

const coturn = { name: "coturn", path: findProgram(["turnserver"]), remedy: "On Debian: apt-get install coturn." }

describeBehindNats("WebRTC behind NATs", (makeHosts) =>
  describeNeeding(coturn, "with coturn", (turnserver) => {
    const setUp = async (kind: NatKind, iceServers: ReadonlyArray<IceServer>) => {
      const { a, b, outside } = await makeHosts(kind)
      const flags =
        "-n --no-cli --no-tls --no-dtls --use-auth-secret --realm=test --log-file=stdout --pidfile= --db=:memory: -v"
      // coturn ends a session that sends to an address to which it has no route, such as a member's private one.
      const addresses = [`--listening-ip=${SERVER}`, `--relay-ip=${SERVER}`, "--denied-peer-ip=10.0.0.0-10.255.255.255"]
      const server = outside.spawn(turnserver, [...flags.split(" "), ...addresses, `--static-auth-secret=${SECRET}`])
      let log = ""
      for (const stream of [server.stdout, server.stderr])
        stream.on("data", (text) => (log = (log + text).slice(-8000)))
      server.on("exit", (status, signal) => (log += `It ended with ${signal ?? status}.`))
      onTestFailed(() => console.error(`The end of coturn's log:\n${log}`))
      await vi.waitFor(() => expect(outside.run("ss", ["-Hlun"])).toContain(`${SERVER}:3478`), SOON)
      const relay = outside.spawn(process.execPath, [BIN, "relay", "--host", SERVER, "--port", "4700"])
      await once(relay.stdout, "data")
      const start = (host: Host) => {
        const program = join(import.meta.dirname, "webrtc-member.mjs")
        const child = host.spawn(process.execPath, [program, `ws://${SERVER}:4700/lobby`, JSON.stringify(iceServers)])
        let [view, other] = [undefined, ""]
        createInterface(child.stdout).on("line", (line) => {
          if (line.startsWith("{")) view = JSON.parse(line)
          else other += line
        })
        child.stderr.on("data", (text) => {
          other += text
        })
        return {
          host,
          say: (text: string) => child.stdin.write(`${text}\n`),
          view: () => view,
          sees: (expected: object) =>
            vi.waitFor(() => expect({ ...view, other }).toMatchObject({ ...expected, other: "" }), SOON)
        }
      }
      const members = [start(a), start(b)] as const
      const bothSee = (expected: object) => Promise.all(members.map(({ sees }) => sees(expected)))
      const chat = (text: string) => {
        for (const { say } of members) say(text)
        return bothSee({ heard: expect.arrayContaining([text]) })
      }
      return { members, relay, bothSee, chat }
    }

    it("members link directly with STUN, again when one's address has changed, and go on without the relay", async () => {
      const { members, relay, bothSee, chat } = await setUp("cone", [STUN])
      const [a, b] = members
      await bothSee({ links: ["direct", "relay"] })
      await a.sees({ path: { remote: { address: b.host.publicAddress } } })

      const move = ["address flush dev eth0", "address add 10.0.1.3/24 dev eth0", "route add default via 10.0.1.1"]
      a.host.run("ip", ["-batch", "-"], `${move.join("\n")}\n`)
      await chat("while moving")
      await bothSee({ links: ["direct", "relay"], open: 1, events: expect.arrayContaining(["LinkDown"]) })

      relay.kill("SIGKILL")
      await bothSee({ links: ["direct"] })
      await chat("without the relay")
    })

    it("behind symmetric ones they go through a TURN server that is named", async () => {
      const { members, relay, bothSee, chat } = await setUp("symmetric", [STUN, turn()])
      await bothSee({ links: ["direct", "relay"] })
      expect(members.map(({ view }) => view().path.remote.address)).toContain(SERVER)
      relay.kill("SIGKILL")
      await bothSee({ links: ["direct"] })
      await chat("without the relay")
    })

    it("with no TURN server they stay on the relay, release the failed dial, and show the app nothing", async () => {
      const { members, bothSee, chat } = await setUp("symmetric", [STUN])
      await bothSee({ links: ["relay"], open: 1 })
      await chat("while dialling")
      for (const { view } of members) await vi.waitFor(() => expect(view().closed).toBeGreaterThan(0), SOON)
      await chat("afterwards")
      await bothSee({ links: ["relay"], events: ["LinkUp"] })
      for (const { view } of members) expect(view().open).toBeLessThanOrEqual(1)
    })
  })
)
