/** A released and a current member on a link of their own. All traffic stays on loopback, that of the DHT too. */
import { randomBytes } from "node:crypto"
import { generateSecret } from "@floodmesh/core"
import { Redacted } from "effect"
import { describe, expect, it, onTestFinished } from "vitest"
import { testnet } from "../../packages/transport-hyperswarm/test/Testnet.js"
import { loopback } from "../../packages/transport-webrtc/test/Loopback.js"
import { current as currentExtras, extras, pairings } from "./Pairings.js"
import { current, digest, during } from "./Versions.js"

type Member = Awaited<ReturnType<typeof currentExtras.visitor>>

const secretOf = (kind: string) => (kind === "private" ? Redacted.value(generateSecret()) : undefined)

/** With no link but the one between them, they exchange a short and a large message each way, and Ada sees Bob leave. */
const exchange = async (ada: Member, bob: Member) => {
  const ways = [
    [ada, bob],
    [bob, ada]
  ]
  for (const [from, to] of ways) await expect.poll(from.links).toMatchObject([{ peer: to.id, direct: true }])
  for (const [from, to] of ways) {
    await expect.poll(to.online).toEqual(["ada", "bob"])
    // The second is more than a WebRTC message holds.
    const texts = ["hello", randomBytes(200_000).toString("hex")]
    for (const text of texts) await from.say(text)
    await expect
      .poll(() => to.messages.map(({ data }) => digest(data)))
      .toEqual(texts.map((text) => digest(Buffer.from(text))))
  }
  await bob.close()
  await expect.poll(ada.online).toEqual(["ada"])
}

it.each(extras)("$name shares no transport, client or provider with the working tree", ({ released }) => {
  for (const [name, value] of Object.entries(currentExtras.loaded)) {
    expect(released.loaded[name] === value, `${name} is shared`).toBe(false)
  }
})

describe.each(pairings)("a member of $first, joined by one of $second", ({ one, other }) => {
  it.each(["public", "private"])("links by WebRTC in a %s room, and goes on without the relay", async (kind) => {
    const relay = await during(current.relay())
    const [url, secret] = [`ws://127.0.0.1:${relay.port}/room`, secretOf(kind)]
    const ada = await during(one.webRtcMember("ada", url, secret, { RTCPeerConnection: loopback() }))
    await expect.poll(ada.links).toHaveLength(1)
    const bob = await during(other.webRtcMember("bob", url, secret, { RTCPeerConnection: loopback() }))
    for (const { links } of [ada, bob]) await expect.poll(links).toHaveLength(2)
    await relay.close()
    await exchange(ada, bob)
  })

  it("links by WebRTC as a plain client", async () => {
    const relay = await during(current.relay())
    const [ada, bob] = [one, other].map(({ join, webRtc }) => {
      const room = join(`ws://127.0.0.1:${relay.port}/room`, {
        transports: [webRtc({ RTCPeerConnection: loopback() })]
      })
      onTestFinished(room.close)
      return room
    })
    for (const { links } of [ada, bob]) await expect.poll(links.get).toHaveLength(2)
    await relay.close()
    for (const { links } of [ada, bob]) await expect.poll(links.get).toMatchObject([{ direct: true }])
    const heard: Array<string> = []
    bob.onMessage(({ data }) => heard.push(`${Buffer.from(data)}`))
    await ada.publish("hello")
    await expect.poll(() => heard).toEqual(["hello"])
  })

  it.each(["public", "private"])("links by Hyperswarm in a %s room", async (kind) => {
    const { bootstrap } = await during(current.open(testnet()))
    const secret = secretOf(kind)
    const ada = await during(one.swarmMember("ada", bootstrap, secret))
    await exchange(ada, await during(other.swarmMember("bob", bootstrap, secret)))
  })
})
