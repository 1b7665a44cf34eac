import { once } from "node:events"
import { text } from "node:stream/consumers"
import { expect, it } from "vitest"
import { describeBehindNats, PUBLIC_ADDRESSES } from "./NatHosts.js"

const mirrors = JSON.stringify(PUBLIC_ADDRESSES.slice(0, 3))

/** Tells each caller where its packet came from. */
const MIRROR = `Promise.all(${mirrors}.map((address) => new Promise((bound) => {
  const socket = dgram.createSocket("udp4", (_, from) => socket.send(from.address + ":" + from.port, from.port, from.address))
  socket.bind(4000, address, bound)
}))).then(() => console.log("ready"))`

/** Asks every mirror from one socket, and prints the different answers. */
const ASK = `const seen = []
const socket = dgram.createSocket("udp4", (answer) => {
  if (seen.push(String(answer)) === 3) socket.close(() => console.log(JSON.stringify([...new Set(seen)])))
})
for (const address of ${mirrors}) socket.send("?", 4000, address)`

describeBehindNats("hosts behind NATs", (natHosts) => {
  it("a cone NAT shows one public port, a symmetric one several, and no route leads out", async () => {
    const { a, b, outside } = await natHosts("cone", "symmetric")
    await once(outside.spawn(process.execPath, ["-e", MIRROR]).stdout, "data")
    const [ofA, ofB] = await Promise.all(
      [a, b].map(async (host) => JSON.parse(await text(host.spawn(process.execPath, ["-e", ASK]).stdout)))
    )
    expect(ofA).toEqual([expect.stringContaining(`${a.publicAddress}:`)])
    expect(ofB.length).toBeGreaterThan(1)
    expect(ofB[0]).toContain(`${b.publicAddress}:`)
    expect(outside.run("ip", ["route"]).trim().split("\n")).toEqual([
      expect.stringMatching(/^198.51.100.0\/24 dev hub/)
    ])
  })
})
