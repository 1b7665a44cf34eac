/** What a shared socket does with frames that its window has no room for. */
import { expect, it } from "vitest"
import { Window } from "../../core/src/link/Window.js"
import { Multiplexer } from "../src/shared/Multiplexer.js"

/** One end of a socket whose other end has said `greeting`, and then answers nothing. */
const start = (greeting: object = { paced: true }) => {
  const [written, faults] = [[] as Array<Buffer>, [] as Array<string>]
  const multiplexer = new Multiplexer(
    { address: "test", send: (frame) => written.push(Buffer.from(frame)) > 0, close: () => {} },
    { notice: () => {}, garbled: () => faults.push("garbled"), ended: () => {} }
  )
  const hear = (notice: object) => multiplexer.frame(Buffer.from(`\0\0\0\0${JSON.stringify(notice)}`))
  hear(greeting)
  const open = (number: number) => {
    const channel = multiplexer.add(number)
    const shareWindow = (window = new Window(2 ** 20, 1000)) => window
    channel.listen({ frame: () => {}, malformed: () => {}, drained: () => {}, closed: () => {}, shareWindow } as never)
    return channel
  }
  /** Each frame that was written, as a notice's text or as its channel and first byte. */
  const log = () => written.map((frame) => (frame[3] === 0 ? String(frame.subarray(4)) : `${frame[3]}:${frame[4]}`))
  return { multiplexer, written, faults, hear, open, log }
}

const filled = (byte: number, length = 1000) => new Uint8Array(length).fill(byte)

it("a short frame passes another room's, and closing the socket first sends all that waits", () => {
  const { multiplexer, open, log } = start()
  const [busy, quiet] = [open(1), open(2)]
  for (const byte of [1, 2, 3]) busy.send(filled(byte))
  quiet.send(filled(1, 50))
  expect(log()).toEqual(["1:1"])
  multiplexer.close({ reason: "done" })
  expect(log()).toEqual(["1:1", "2:1", "1:2", "1:3"])
})

it("a room closes after its last frame, and the next room opens after that", () => {
  const { multiplexer, open, log } = start()
  const old = open(1)
  for (const byte of [1, 2]) old.send(filled(byte))
  old.close({ reason: "left" })
  multiplexer.say({ open: 2, room: "a" })
  open(2).send(filled(1, 50))
  multiplexer.close({ reason: "done" })
  expect(log()).toEqual(["1:1", "1:2", '{"close":1}', '{"open":2,"room":"a"}', "2:1"])
})

it("if no probe is answered, at most 2 MiB wait, and the rest is written in order without more probes", () => {
  const { written, open } = start()
  const link = open(1)
  for (let i = 0; i < 250; i++) link.send(filled(i, 2 ** 14))
  expect(written.length).toBeGreaterThan(250 - 128)
  expect(written.map((frame) => frame[4])).toEqual(written.map((_, i) => i))
  expect(written.filter((frame) => frame[0] !== 0)).toHaveLength(1)
})

it("an end that has not said paced gets every frame at once, and no probe", () => {
  const { written, open } = start({ maxRooms: 256, linkTimeout: 7500 })
  const link = open(1)
  for (let i = 0; i < 10; i++) expect(link.send(filled(i))).toBe(true)
  expect(written.map((frame) => frame.readUInt32BE())).toEqual(Array(10).fill(1))
})

it.each([{ ack: 1 }, { ack: "1", clock: 1 }, { ack: 1, clock: "x" }])("the answer %o is garbled", (notice) => {
  const { hear, faults } = start()
  hear(notice)
  expect(faults).toEqual(["garbled"])
})
