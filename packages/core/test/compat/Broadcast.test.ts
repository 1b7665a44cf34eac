import { afterEach, describe, expect, it, vi } from "vitest"
import Default, { Broadcast } from "../../src/compat/index.js"

const hex = (text) => Buffer.from(text, "hex")
const turn = () => new Promise((resolve) => setImmediate(resolve))
const PUBLISHED = "0a04010203041202aaaa1a02aaaa22026869"
const RELAYED = "0a04010203041202aaaa1a02bbbb22026869"
const WIRELINE = `0a1062726f6164636173742e5061636b65741212${PUBLISHED}`
const seqno = hex("01020304")
const hi = Buffer.from("hi")
const opaque = (n) => hex(`0a01${n.toString(16).padStart(2, "0")}1202aaaa1a02aaaa`)

const single = ({ id = "bbbb", peers = ["cccc"], wireline = false, options = {}, ...overrides } = {}) => {
  const self = { sent: [], to: [], errors: [], unsubscribed: 0 }
  const middleware = {
    send: async (bytes, peer) => {
      self.sent.push(bytes.toString("hex"))
      self.to.push(peer.id.toString("hex"))
    },
    subscribe: (onData, updatePeers) => {
      self.onData = onData
      updatePeers(peers.map((id) => ({ id: hex(id) })))
      return () => self.unsubscribed++
    },
    ...overrides
  }
  self.node = wireline
    ? new Default({ id: hex(id), middleware })
    : new Broadcast(middleware, { id: hex(id), ...options })
  for (const name of ["send-error", "subscribe-error", "lookup-error"]) {
    self.node.on(name, (error) => self.errors.push(`${name}: ${error.message}`))
  }
  self.node.open()
  return self
}

const mesh = (size, edges, { carry = (run) => run(), ...options } = {}) => {
  const net = { sends: 0, got: Array(size).fill(0), nodes: [] }
  const peers = net.got.map((_, i) => ({ id: Buffer.from([i]) }))
  for (const [i, peer] of peers.entries()) {
    const send = async (bytes, to) => {
      net.sends++
      carry(() => to.onData(bytes))
    }
    const subscribe = (onData, updatePeers) => {
      peer.onData = onData
      updatePeers(edges.filter((edge) => edge.includes(i)).map(([a, b]) => peers[a === i ? b : a]))
    }
    net.nodes.push(new Broadcast({ send, subscribe }, { id: peer.id, ...options }).on("packet", () => net.got[i]++))
    net.nodes[i].open()
  }
  net.quiet = async () => {
    for (let idle = 0, turns = 0; idle < 4; turns++) {
      if (turns > 500) throw new Error("the traffic does not stop")
      const before = net.sends
      await turn()
      idle = net.sends === before ? idle + 1 : 0
    }
  }
  return net
}

const range = (n) => [...Array(n).keys()]
const complete = (n) => range(n).flatMap((a) => range(a).map((b) => [a, b]))
const tree = (n) => range(n - 1).map((i) => [i + 1, i >> 1])
// A ring of nodes linked to their next two, with every third long link rewired.
const smallWorld = (n) =>
  range(n).flatMap((i) => [
    [i, (i + 1) % n],
    [i, (i + (i % 3 ? 2 : 3 + ((i * 7) % 9))) % n]
  ])

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllGlobals()
  vi.restoreAllMocks()
})

describe("wire bytes", () => {
  it.each([
    ["a message", hi, false, PUBLISHED],
    ["empty data", hex(""), false, "0a04010203041202aaaa1a02aaaa2200"],
    ["the wireline envelope", hi, true, WIRELINE]
  ])("publishes %s as legacy does", async (_, data, wireline, bytes) => {
    const { node, sent } = single({ id: "aaaa", wireline })
    expect(await node.publish(data, { seqno })).toStrictEqual({ seqno, origin: hex("aaaa"), from: hex("aaaa"), data })
    expect(sent).toEqual([bytes])
  })

  it.each([
    ["a message", PUBLISHED, RELAYED],
    ["unknown fields", `${PUBLISHED}28017a0100`, RELAYED],
    ["another field order", "220268691a02aaaa1202aaaa0a0401020304", RELAYED],
    ["absent data", "0a04010203041202aaaa1a02aaaa", "0a04010203041202aaaa1a02bbbb"],
    ["the wireline envelope", WIRELINE, RELAYED]
  ])("relays %s as legacy does", async (_, input, output) => {
    const { onData, sent } = single()
    onData(hex(input))
    await turn()
    expect(sent).toEqual([output])
  })
})

describe("API shapes", () => {
  it("onData returns a new packet at once, and nothing for a duplicate or an own packet", () => {
    const { onData } = single()
    expect(onData(hex(PUBLISHED))).toStrictEqual({ seqno, origin: hex("aaaa"), from: hex("aaaa"), data: hi })
    expect(onData(hex(RELAYED))).toBeUndefined()
    expect(single({ id: "aaaa" }).onData(hex(RELAYED))).toBeUndefined()
  })

  it("forwards to neither the sender nor the origin", async () => {
    const { onData, to } = single({ id: "dddd", peers: ["aaaa", "bbbb", "cccc"] })
    onData(hex(RELAYED))
    await turn()
    expect(to).toEqual(["cccc"])
  })

  it("subscribe may destructure onData and onPeers, and send gets the program's own peer", async () => {
    const peer = { id: hex("cc") }
    const send = vi.fn()
    single({
      send,
      subscribe: ({ onData, onPeers }) => {
        onPeers([peer])
        onData(hex(PUBLISHED))
      }
    })
    await turn()
    expect(send.mock.calls[0][1]).toBe(peer)
  })

  it("lookup alone gives the current peers for publishing and for forwarding", async () => {
    let current = "01"
    const { node, onData, to } = single({ peers: [], lookup: async () => [{ id: hex(current) }, { id: hex("aaaa") }] })
    await node.publish(hi)
    current = "02"
    onData(hex(PUBLISHED))
    await turn()
    expect(to).toEqual(["01", "aaaa", "02"])
  })

  it.each([
    ["fails", () => Promise.reject(new Error("down"))],
    ["hangs", () => new Promise(() => {})]
  ])("a lookup that %s is reported, and the known peers are used", async (_, lookup) => {
    vi.useFakeTimers()
    const { node, to, errors } = single({ lookup })
    await Promise.all([node.publish(hi), vi.advanceTimersByTimeAsync(1000)])
    expect([to, errors]).toEqual([["cccc"], [expect.stringMatching(/^lookup-error/)]])
  })

  it.each([
    ["open", "close"],
    ["run", "stop"]
  ])("%s and %s work unawaited, twice over, and reopen", (open, close) => {
    const self = single()
    self.node[open]()
    self.onData(opaque(1))
    self.node[close]()
    self.node[close]()
    expect([self.unsubscribed, self.sent.length, self.onData(opaque(2))]).toEqual([1, 1, undefined])
    self.node[open]()
    expect(self.onData(opaque(2))).toBeDefined()
  })

  it("listeners of both styles are called until they are removed", async () => {
    const { node, onData } = single()
    const [signal, named, once] = [vi.fn(), vi.fn(), vi.fn()]
    const off = node.packet.on(signal)
    node.on("packet", named).once("packet", once)
    const packet = onData(opaque(1))
    await node.packet.waitForCount(1)
    off()
    node.off("packet", named)
    onData(opaque(2))
    await turn()
    for (const listener of [signal, named, once]) expect(listener.mock.calls).toEqual([[packet]])
  })

  it("the default id is 32 bytes, and the default seqno is a stream and a counter", async () => {
    const node = new Broadcast({ send() {}, subscribe() {} })
    const [first, second] = [await node.publish(hi), await node.publish(hi)]
    expect(first.origin).toHaveLength(32)
    expect(second.seqno).toEqual(Buffer.concat([first.seqno.subarray(0, 8), hex("0000000000000001")]))
  })

  it("a custom seqno is forgotten after maxAge", () => {
    vi.useFakeTimers()
    const { node, onData } = single()
    onData(opaque(1))
    vi.advanceTimersByTime(9_999)
    node.pruneCache()
    expect(onData(opaque(1))).toBeUndefined()
    vi.advanceTimersByTime(10_001)
    expect(onData(opaque(1))).toBeDefined()
  })

  it("gives plain arrays where there is no Buffer", () => {
    const { onData } = single({ peers: [] })
    const frame = hex(PUBLISHED)
    vi.stubGlobal("Buffer", undefined)
    const packet = onData(frame)
    vi.unstubAllGlobals()
    expect(packet.data).toStrictEqual(Uint8Array.of(104, 105))
  })
})

describe.each([false, true])("peers from lookup (wireline: %s)", (wireline) => {
  /** A node that has just been opened. Its lookup answers, after `wait`, with the ids that it saw when it was called. */
  const looking = (ids, wait = () => {}) => {
    const lookup = vi.fn(async () => {
      const peers = ids.map((id) => ({ id: hex(id) }))
      await wait()
      return peers
    })
    return Object.assign(single({ peers: [], wireline, lookup }), { lookup })
  }

  it("a message goes to the peers of the moment, though they changed in the tick of opening", async () => {
    const ids = ["01"]
    const { node, to } = looking(ids)
    ids[0] = "02"
    await node.publish(hi)
    expect(to).toEqual(["02"])
  })

  it("a message is forwarded to a peer that was added in the tick of opening", async () => {
    const ids = []
    const { onData, to } = looking(ids)
    ids.push("01")
    onData(opaque(1))
    await turn()
    expect(to).toEqual(["01"])
  })

  it("a slow answer to the lookup of opening does not undo a later one", async () => {
    const ids = []
    const answers = []
    const { node, to } = looking(ids, () => new Promise((resolve) => answers.push(resolve)))
    ids.push("01")
    const published = node.publish(hi)
    for (const answer of answers.reverse()) answer()
    await published
    expect(to).toEqual(["01"])
  })

  it("a peer that is added during a lookup gets the messages that follow, once and in order", async () => {
    const ids = ["01"]
    const { node, onData, sent, to, lookup } = looking(ids, turn)
    const publish = (n) => node.publish(Buffer.of(n))
    publish(0)
    ids.push("02")
    onData(hex(PUBLISHED))
    await Promise.all(range(100).map((n) => publish(n + 1)))
    for (const _ of range(10)) await turn()
    const lastBytes = (id) => sent.filter((_, i) => to[i] === id).map((frame) => hex(frame).at(-1))
    expect(lastBytes("01").sort((a, b) => a - b)).toEqual([...range(101), hi.at(-1)])
    expect(lastBytes("02")).toEqual([hi.at(-1), ...range(101).slice(1)])
    expect(lookup).toHaveBeenCalledTimes(3)
    ids.push("03")
    await publish(200)
    expect(lastBytes("03")).toEqual([200])
  })

  it("run, publish and stop, none of them awaited, send the message", async () => {
    const ids = ["01"]
    const { node, to } = looking(ids)
    node.publish(hi)
    node.stop()
    ids.length = 0
    await turn()
    expect(to).toEqual(["01"])
  })

  it.each([
    ["a line of 10", 10, (n) => range(n - 1).map((i) => [i, i + 1])],
    ["a tree of 63", 63, tree],
    ["a complete graph of 50", 50, complete]
  ])("in %s, built and used in one tick, a message and its answer reach everyone once", async (_, size, edges) => {
    const all = range(size).map((i) => {
      const self = { id: Buffer.of(i), peers: [], got: [] }
      const middleware = {
        lookup: async () => [...self.peers],
        send: async (bytes, peer) => peer.onData(bytes),
        subscribe: (onData) => void Object.assign(self, { onData })
      }
      self.node = wireline ? new Default({ id: self.id, middleware }) : new Broadcast(middleware, { id: self.id })
      self.node.on("packet", ({ data }) => self.got.push(`${data}`)).run()
      return self
    })
    for (const [a, b] of edges(size)) {
      all[a].peers.push(all[b])
      all[b].peers.push(all[a])
    }
    const { node: last } = all.at(-1)
    last.once("packet", () => last.publish(Buffer.from("answer"), { seqno }))
    all[0].node.publish(hi)
    const expected = [["answer"], ...Array(size - 2).fill(["answer", "hi"]), ["hi"]]
    await expect.poll(() => all.map(({ got }) => got.toSorted()), { timeout: 30_000 }).toEqual(expected)
  })
})

describe("what listeners and send are given", () => {
  it("send gets the options of publish, and an empty object when it forwards", async () => {
    const send = vi.fn()
    const { node, onData } = single({ send })
    await node.publish(hi, { seqno, urgent: true })
    onData(opaque(1))
    await turn()
    expect(send.mock.calls.map((call) => call[2])).toEqual([{ seqno, urgent: true }, {}])
  })

  it("a wireline node's packet event names the peer that sent it", () => {
    const { node, onData } = single({ wireline: true, peers: ["cccc", "aaaa"] })
    const listener = vi.fn()
    node.on("packet", listener)
    const packet = onData(hex(WIRELINE))
    expect(listener.mock.calls).toEqual([[packet, { id: hex("aaaa") }]])
  })

  it("the error event has the failures of a frame, a listener, lookup and send", async () => {
    const failing = (what) => () => Promise.reject(new Error(what))
    const { node, onData } = single({ wireline: true, lookup: failing("lookup"), send: failing("send") })
    const errors = new Set()
    node
      .removeAllListeners()
      .on("error", ({ message }) => errors.add(message))
      .on("packet", failing("listener"))
    onData("text")
    onData(hex(WIRELINE))
    await turn()
    expect([...errors].sort()).toEqual([expect.stringMatching(/^a frame/), "listener", "lookup", "send"])
  })
})

describe("bad input", () => {
  it.each([[hex("ff")], [hex("1202aaaa")], [hex(`0a01011241${"aa".repeat(65)}`)], ["text"]])(
    "bad frame %# is reported, and the node carries on",
    (frame) => {
      const { onData, errors } = single()
      expect([onData(frame), errors]).toEqual([undefined, [expect.stringMatching(/^subscribe-error/)]])
      expect(onData(hex(PUBLISHED))).toBeDefined()
    }
  )

  it("a bad argument gets an error that names it", async () => {
    const { node } = single()
    expect(() => new Broadcast()).toThrow(/^middleware must/)
    expect(() => single({ id: "" })).toThrow(/^id must/)
    expect(() => node.updateCache({ maxSize: Number.NaN })).toThrow(/^maxSize must/)
    expect(() => node.updatePeers([{ id: "a" }])).toThrow(/^peers must/)
    await expect(node.publish("hi")).rejects.toThrow(/^data must/)
    await expect(node.publish(hi, { seqno: hex("") })).rejects.toThrow(/^seqno must/)
    await expect(node.publish(Buffer.alloc(2 ** 20 + 1))).rejects.toMatchObject({ _tag: "LimitExceeded" })
  })
})

it.each([
  ["a tree of 7", 7, tree],
  ["a tree of 63", 63, tree],
  ["a complete graph of 10", 10, complete],
  ["a complete graph of 50", 50, complete],
  ["a small world of 30", 30, smallWorld]
])("in %s every other node gets a message once", async (_, size, edges) => {
  const net = mesh(size, edges(size), { carry: setImmediate })
  await net.nodes[0].publish(hi)
  await net.quiet()
  expect(net.got).toEqual([0, ...Array(size - 1).fill(1)])
})

describe("the faults of legacy", () => {
  it.each([1001, 10_000])("a burst of %i overflows no cache of 1,000", async (count) => {
    const net = mesh(4, complete(4), { maxSize: 1000 })
    await Promise.all(range(count).map(() => net.nodes[0].publish(hi)))
    await net.quiet()
    expect(net.got).toEqual([0, count, count, count])
  })

  it("a message dies out in a cycle whose hops take longer than maxAge", async () => {
    vi.useFakeTimers()
    const net = mesh(
      4,
      [
        [0, 1],
        [1, 2],
        [2, 3],
        [3, 1]
      ],
      { maxAge: 10, carry: (run) => setTimeout(run, 50) }
    )
    await net.nodes[0].publish(hi)
    await vi.advanceTimersByTimeAsync(5000)
    expect([net.got, vi.getTimerCount()]).toEqual([[0, 1, 1, 1], 0])
  })

  it.each([
    ["at once", (run) => run()],
    ["on the next tick", process.nextTick]
  ])("50 linked nodes whose frames arrive %s use each link once", async (_, carry) => {
    const net = mesh(50, complete(50), { carry })
    await net.nodes[0].publish(hi)
    await net.quiet()
    expect(net.sends).toBe(1225)
  })

  it.each([
    ["throws", () => JSON.parse("{"), 2],
    ["rejects", () => Promise.reject(new Error("no")), 2],
    ["returns no promise", () => {}, 0],
    ["hangs", () => new Promise(() => {}), 0]
  ])("a send that %s holds up neither other peers nor publish", async (_, behaviour, failures) => {
    const send = vi.fn(behaviour)
    const { node, errors } = single({ peers: ["01", "02"], send })
    await node.publish(hi)
    await turn()
    expect([send.mock.calls.length, errors.length]).toEqual([2, failures])
  })

  it("a listener that throws or changes data is reported, and the message is forwarded as it came", async () => {
    const { node, onData, sent, errors } = single()
    const listener = (packet) => {
      packet.data.fill(0)
      throw new Error("oops")
    }
    node.on("packet", listener).packet.on(async (packet) => listener(packet))
    const frame = hex(PUBLISHED)
    onData(frame)
    frame.fill(0)
    await turn()
    expect([sent, errors]).toEqual([[RELAYED], Array(2).fill("subscribe-error: oops")])
  })

  it("a listener's failure that nobody listens for is logged", () => {
    const log = vi.spyOn(console, "error").mockImplementation(() => {})
    const { node, onData } = single()
    node.removeAllListeners().on("packet", () => JSON.parse("{"))
    onData(hex(PUBLISHED))
    expect(log).toHaveBeenCalledOnce()
  })

  it("updateCache below the current size keeps the limit, and early forgetting is reported", () => {
    const { node, onData, errors } = single()
    for (const n of range(10)) onData(opaque(n))
    node.updateCache({ maxSize: 2 })
    for (const n of [10, 11, 12]) onData(opaque(n))
    expect([12, 11, 10].map((n) => onData(opaque(n)) !== undefined)).toEqual([false, false, true])
    expect(errors[0]).toMatch(/raise maxSize/)
  })
})
