import { once } from "node:events"
import { join } from "node:path"
import { expect, it, vi } from "vitest"
import { describeBehindNats, type NatHosts, PUBLIC_ADDRESSES } from "./NatHosts.js"
import { swarmProcess } from "./SwarmNodes.js"

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 20 })

/** A DHT on the public side, and a node on each host, once the two are linked. */
const linkedPair = async ({ a, b, outside }: NatHosts) => {
  const dht = outside.spawn(process.execPath, [join(import.meta.dirname, "swarm-dht.mjs"), ...PUBLIC_ADDRESSES])
  await once(dht.stdout, "data")
  const options = { bootstrap: [`${PUBLIC_ADDRESSES[0]}:4000`] }
  const [ada, bob] = await Promise.all([swarmProcess(options, a.spawn), swarmProcess(options, b.spawn)])
  const startedAt = performance.now()
  for (const node of [ada, bob]) node.go()
  const linkTo = (address: string) => [
    expect.objectContaining({ direct: true, address: expect.stringContaining(`//${address}:`) })
  ]
  await eventually(() => {
    expect(ada.links.at(-1)).toEqual(linkTo(b.publicAddress))
    expect(bob.links.at(-1)).toEqual(linkTo(a.publicAddress))
  })
  console.log(`Linked in ${Math.round(performance.now() - startedAt)} ms.`)
  return { dht, ada, bob }
}

describeBehindNats("the swarm behind NATs", (natHosts) => {
  it("two hosts link directly, and talk on when the DHT is gone", async () => {
    const { dht, ada, bob } = await linkedPair(await natHosts("cone"))
    dht.kill("SIGKILL")
    await once(dht, "exit")
    ada.say("hello, bob")
    bob.say("hello, ada")
    await eventually(() => expect([ada.heard, bob.heard]).toEqual([["hello, ada"], ["hello, bob"]]))
  })

  it("a host whose address changes links again, and loses nothing", async () => {
    const hosts = await natHosts("cone")
    const { ada, bob } = await linkedPair(hosts)
    const move = ["address flush dev eth0", "address add 10.0.1.77/24 dev eth0", "route add default via 10.0.1.1"]
    hosts.a.run("ip", ["-batch", "-"], `${move.join("\n")}\n`)
    ada.say("moved")
    bob.say("where are you?")
    await eventually(() => expect([ada.heard, bob.heard]).toEqual([["where are you?"], ["moved"]]))
  })
})
