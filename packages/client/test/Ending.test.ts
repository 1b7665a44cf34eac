/** How a room ends: by `close` on a bad link, and by being refused. */
import { once } from "node:events"
import * as Net from "node:net"
import { Redacted } from "effect"
import { describe, expect, it, onTestFinished, vi } from "vitest"
import { bytes, enter, eventually, startRelay } from "./Rooms.js"

const silenced = () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  return () => log.mock.calls.join("\n")
}

/** A way to the relay on which bytes take `delay` milliseconds each way. The test may raise that. */
const slowLine = async (port) => {
  const line = { delay: 0, url: "" }
  const server = Net.createServer((near) => {
    const far = Net.connect(port, "127.0.0.1")
    for (const [from, to] of [
      [near, far],
      [far, near]
    ]) {
      from.setNoDelay().on("error", () => {})
      from.on("data", (data) => setTimeout(() => to.write(data), line.delay))
      from.on("close", () => setTimeout(() => to.end(), line.delay))
    }
  })
  onTestFinished(() => void server.close())
  await once(server.listen(0, "127.0.0.1"), "listening")
  line.url = `ws://127.0.0.1:${server.address().port}/lobby`
  return line
}

describe("close", () => {
  it.each([0, 300])("keeps to a closeTimeout of %i on a dead link, and says what is lost", async (closeTimeout) => {
    const logged = silenced()
    const line = await (await startRelay()).line()
    const room = enter(`${line.url}/lobby`, { closeTimeout })
    await room.ready
    line.blackHole()
    await room.publish("lost")
    // Timers fire in order, so a busy machine delays this one as much as the room's own.
    const closed = room.close().then(() => "closed")
    const late = new Promise((resolve) =>
      setTimeout(() => setTimeout(() => setTimeout(resolve, 50, "late"), 50), closeTimeout)
    )
    expect(await Promise.race([closed, late])).toBe("closed")
    expect([room.status.get().state, room.links.get()]).toEqual(["closed", []])
    expect(logged()).toContain("Closing with 1 messages that no neighbour confirmed")
  })

  it("waits on a slow link for what a port sends meanwhile, and does not warn", async () => {
    const logged = silenced()
    const { relay, url } = await startRelay()
    const line = await slowLine(relay.port)
    const [ada, bob] = [enter(line.url, { closeTimeout: 20_000 }), enter(url)]
    const got = []
    bob.port("notes", { message: () => got.push("note") })
    const port = ada.port("notes", {})
    await Promise.all([ada.ready, bob.ready])
    line.delay = 150
    bob.onMessage(() => port.publish(bytes("last")))
    await ada.publish("bye")
    await ada.close()
    expect([logged(), got]).toEqual(["", ["note"]])
  })

  it("does not warn of the receipts that it owes for direct messages", async () => {
    const logged = silenced()
    const { relay, url } = await startRelay()
    const line = await slowLine(relay.port)
    const [ada, bob] = [enter(line.url, { closeTimeout: 100 }), enter(url)]
    await Promise.all([ada.ready, bob.ready])
    await ada.publish("confirmed")
    await ada.flush()
    line.delay = 200
    const chatter = setInterval(() => bob.send(ada.id, "psst"), 20)
    onTestFinished(() => clearInterval(chatter))
    await eventually(() => expect(ada.direct.length).toBeGreaterThan(15))
    await ada.close()
    expect(logged()).toBe("")
  })

  it("still gets its goodbye out when it has no time to wait", async () => {
    const { relay, url } = await startRelay()
    const line = await slowLine(relay.port)
    const [ada, bob] = [enter(line.url, { closeTimeout: 0 }), enter(url)]
    silenced()
    await Promise.all([ada.ready, bob.ready])
    line.delay = 100
    await ada.publish("bye")
    await ada.close()
    await eventually(() => expect([bob.heard, bob.states().length]).toEqual([["bye"], 1]))
  })
})

describe("with two URLs, of which one refuses for good, the status", () => {
  const joinBoth = async (access) => {
    const token = Redacted.make("the token that both relays share")
    const refusing = await startRelay({ token, authorize: () => false })
    const second = await startRelay({ token, authorize: () => access })
    const line = await second.line()
    line.target = undefined
    const room = enter([refusing.url, `${line.url}/lobby`], { login: "ada" })
    const states = []
    room.status.subscribe(({ state }) => state === states.at(-1) || states.push(state))
    await eventually(() => expect(room.events).toContainEqual(expect.objectContaining({ permanent: true })))
    line.target = second.relay.port
    return { room, states }
  }

  it("is never failed while the other is tried", async () => {
    const { room, states } = await joinBoth({ user: "ada" })
    await room.ready
    expect(states).toEqual(["connecting", "offline", "online"])
  })

  it("is failed when the other has refused too, by the time that `ready` rejects", async () => {
    const { room, states } = await joinBoth(false)
    expect(await room.ready.catch(room.status.get)).toEqual({
      state: "failed",
      reason: expect.stringContaining("login")
    })
    expect(states).toEqual(["connecting", "offline", "failed"])
  })
})
