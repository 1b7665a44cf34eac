import { describe, expect, it } from "vitest"
import { fromUtf8, utf8 } from "../../src/wire/Bytes.js"
import { decodeBundle, decodePacket, Kind, makeSeqno } from "../../src/wire/Packet.js"
import { Simulator } from "../simulator/Simulator.js"
import { complete, line, randomConnected, ring } from "../simulator/Topology.js"

const texts = (node) => node.deliveries.map(({ data }) => fromUtf8(data))

const carried = ({ envelope }) => {
  const packet = envelope && decodePacket(envelope)
  if (packet === undefined || packet.kind > Kind.transient || envelope.ttl !== undefined) return []
  return decodeBundle(packet, packet.data).messages.map(fromUtf8)
}

/** The nodes at most `hops` links from `origin`, without it. */
const within = (sim, origin, hops) => {
  const distance = new Map([[origin, 0]])
  for (const [node, far] of distance) {
    for (const { to } of sim.linksOf(node).map((link) => link.from(node))) {
      if (far < hops && !distance.has(to)) distance.set(to, far + 1)
    }
  }
  return [...distance.keys()].slice(1)
}

const floodRandomly = (seed) => {
  const sim = new Simulator({ seed })
  const { random } = sim
  // Two networks with no link between them, so that not every node is reachable.
  for (const size of [random.between(2, 24), random.between(2, 4)]) {
    sim.build(randomConnected(size, random.between(0, 2 * size), random), () => random.between(0, 200))
  }
  const sent = sim.links
    .flatMap((link) => link.directions)
    .map((direction) => {
      const log = []
      direction.tap = (items) => log.push(...items.flatMap(carried))
      return log
    })
  const expected = new Map(sim.nodes.map((node) => [node, []]))
  for (let burst = random.between(1, 10); burst > 0; burst--) {
    const origin = random.pick(sim.nodes)
    const style = random.pick(["kept", "kept", "topics", "transient", "custom", "limited"])
    const ttl = style === "limited" ? random.between(0, 4) : undefined
    const audience = within(sim, origin, (ttl ?? Number.POSITIVE_INFINITY) + 1)
    for (let i = random.between(1, 30); i > 0; i--) {
      const text = `${burst}.${i}`
      origin.publish(utf8(text), {
        ttl,
        transient: style === "transient",
        topic: style === "topics" ? random.pick(["a", "b"]) : undefined,
        seqno: style === "custom" ? utf8(text) : undefined
      })
      for (const node of audience) expected.get(node).push(text)
      if (random.next() < 0.2) sim.run(random.between(0, 20))
    }
  }
  sim.settle(200_000)
  for (const [node, wanted] of expected) expect(texts(node).sort()).toEqual(wanted.sort())
  for (const log of sent) expect(new Set(log).size).toBe(log.length)
  // Pruned links are still to hear what they were spared.
  sim.run(2000)
  const { traffic } = sim
  sim.run(2 * 3_600_000)
  expect(sim.traffic).toEqual(traffic)
}

describe("flooding", () => {
  it("each reachable node gets each message once, no link carries it twice one way, and traffic stops", () => {
    for (let seed = 1; seed <= 100; seed++) {
      try {
        floodRandomly(seed)
      } catch (cause) {
        throw new Error(`Failed with seed ${seed}: ${cause.message}`, { cause })
      }
    }
  })

  it.each([
    ["in bundles", false],
    ["a packet each", true]
  ])("4 nodes, all linked, with maxSize 1,000 make 30,000 deliveries of a burst of 10,000, %s", (_, apart) => {
    const sim = new Simulator({ settings: { maxSize: 1000 } })
    const [origin, ...others] = sim.build(complete(4), () => sim.random.between(1, 50))
    for (let i = 0; i < 10_000; i++) {
      origin.publish(utf8(`${i}`))
      if (apart) sim.run(0)
    }
    sim.settle()
    expect(sim.nodes.map((node) => node.deliveries.length)).toEqual([0, 10_000, 10_000, 10_000])
    for (const node of others) expect(new Set(texts(node)).size).toBe(10_000)
  })

  //  origin - a - b
  //           |   |
  //           d - c
  it.each([{}, { transient: true }, { ttl: 255 }])("a ring with hops slower than maxAge ends a message (%o)", (how) => {
    const sim = new Simulator({ settings: { maxAge: 1000 } })
    const nodes = sim.build(ring(4), () => sim.random.between(5000, 30_000))
    const origin = sim.add()
    sim.connect(origin, nodes[0])
    origin.publish(utf8("once"), how)
    sim.settle(1000)
    expect(nodes.map(texts)).toEqual([["once"], ["once"], ["once"], ["once"]])
  })

  it("nothing is echoed to the sender", () => {
    const sim = new Simulator()
    sim.build(line(4))[0].publish(utf8("hi"))
    sim.settle()
    expect(sim.links.map(({ a, b }, i) => [a, b].map((end) => sim.links[i].from(end).copies))).toEqual(
      Array(3).fill([1, 0])
    )
  })

  it("a restarted node's messages are not taken for old ones", () => {
    const sim = new Simulator()
    const [a, b, c] = sim.build(line(3))
    a.publish(utf8("before"))
    sim.settle()
    const again = sim.restart(a)
    sim.connect(again, b)
    again.publish(utf8("after"))
    sim.settle()
    expect(texts(c)).toEqual(["before", "after"])
    expect(c.deliveries).toMatchObject(Array(2).fill({ origin: a.id, index: 0 }))
  })

  it("ids whose origin and seqno join to the same text do not collide", () => {
    const sim = new Simulator()
    const [hub, short, long] = [sim.add(), sim.add({}, "aa"), sim.add({}, "aa11")]
    for (const origin of [short, long]) sim.connect(origin, hub)
    short.publish(utf8("1"), { seqno: makeSeqno(new Uint8Array(8), 111) })
    long.publish(utf8("2"), { seqno: makeSeqno(new Uint8Array(8), 1) })
    short.publish(utf8("3"), { seqno: Uint8Array.of(0x11, 0x22) })
    long.publish(utf8("4"), { seqno: Uint8Array.of(0x22) })
    sim.settle()
    expect(texts(hub).sort()).toEqual(["1", "2", "3", "4"])
  })

  it("a message published with no link up waits for one, and crosses a relay undelivered", () => {
    const sim = new Simulator()
    const [a, relay, b] = [sim.add(), sim.add({ relay: true }), sim.add()]
    a.publish(utf8("early"))
    sim.connect(relay, b)
    sim.run(1000)
    sim.connect(a, relay)
    sim.settle()
    expect([relay, b].map(texts)).toEqual([[], ["early"]])
  })
})

describe("the hop limit", () => {
  it.each([
    [0, [0]],
    [1, [1, 0]],
    [3, [3, 2, 1, 0]]
  ])("ttl %i reaches one hop more than that, and each receiver sees what is left", (ttl, left) => {
    const sim = new Simulator()
    const [origin, ...others] = sim.build(line(7))
    origin.publish(utf8("hi"), { ttl })
    sim.settle()
    expect(others.map((node) => node.deliveries[0]?.ttl)).toEqual(others.map((_, i) => left[i]))
    expect(sim.traffic.copies).toBe(ttl + 1)
  })

  it("with no ttl a message goes further than 256 hops", () => {
    const sim = new Simulator()
    const nodes = sim.build(line(300))
    nodes[0].publish(utf8("far"))
    sim.settle()
    expect(nodes.at(-1).deliveries).toMatchObject([{ origin: nodes[0].id, index: 0, ttl: undefined }])
  })

  //  0 - 1 - 2 - 3 - 4 - 5 - 6
  //   \__ slow __/
  it("a later copy with more hops left goes as far as it should, and is not delivered again", () => {
    const sim = new Simulator()
    const nodes = sim.build(line(7))
    sim.connect(nodes[0], nodes[3], 500)
    nodes[0].publish(utf8("hi"), { ttl: 2 })
    sim.settle()
    expect(nodes[3].deliveries[0].ttl).toBe(0)
    expect(nodes.map((node) => node.deliveries.length)).toEqual([0, 1, 1, 1, 1, 1, 0])
  })

  it("limited and transient messages leave no hole in the main stream's index", () => {
    const sim = new Simulator()
    const [a, b] = sim.build(line(2))
    for (const how of [{}, { ttl: 0 }, { transient: true }, {}]) a.publish(utf8("hi"), how)
    sim.settle()
    expect(b.deliveries.map(({ index }) => index)).toEqual([0, 0, 0, 1])
  })
})

it.each([
  ["closes", 0, 3],
  ["goes silent", 7500, 8]
])("when the node that brings a stream %s, a message is late by a few round trips", (_, noticedAfter, trips) => {
  // a - b - d, and the slower a - c - d
  const sim = new Simulator()
  const [a, b, c, d] = sim.build(
    {
      size: 4,
      edges: [
        [0, 1],
        [1, 3],
        [0, 2]
      ]
    },
    () => 20
  )
  sim.connect(c, d, 30)
  for (const text of ["flooded", "along the tree"]) {
    a.publish(utf8(text))
    sim.run(2000)
  }
  expect(d.deliveries.map(({ from }) => from)).toEqual([b.id, b.id])
  sim.crash(b, noticedAfter)
  const sentAt = sim.now
  a.publish(utf8("after"))
  sim.run(2000)
  expect(texts(d)).toEqual(["flooded", "along the tree", "after"])
  expect(d.deliveries[2].at - sentAt).toBeLessThanOrEqual(trips * 60)
})
