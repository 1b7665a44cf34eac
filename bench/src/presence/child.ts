/** `node bench/dist/presence/child.js CONTENDER`. To save time, one room idles while another loses members. */
import { setTimeout as sleep } from "node:timers/promises"
import * as Effect from "effect/Effect"
import { type Cable, makeCable } from "../harness/Cable.js"
import { choose, report, until } from "../harness/Child.js"
import { runForGood } from "../harness/Nodes.js"
import type { Figures } from "../harness/Part.js"
import { quantile } from "../harness/Statistics.js"
import type { Member } from "./Contender.js"
import { CONTENDERS } from "./Part.js"

const MEMBERS = 50
const IDLE_MILLIS = 60_000
const SETTLE_MILLIS = 500
/** Five links go silent this far apart, which spreads them over the keep-alive cycles of both contenders. */
const SILENCED = 5
const SILENCE_STEP_MILLIS = 3000

interface Seat extends Member {
  readonly name: string
  readonly bytes: Cable["bytes"]
  readonly silence: () => void
}

const { serve, join } = await choose(CONTENDERS, process.argv[2])()

const takeSeat = async (port: number, name: string): Promise<Seat> => {
  let silent = false
  const { url, bytes, cut } = await runForGood(makeCable(() => (silent ? undefined : port)))
  const member = await join(url)
  await member.set({ name, typing: false })
  const silence = (): void => {
    silent = true
    Effect.runFork(cut(IDLE_MILLIS))
  }
  return { ...member, name, bytes, silence }
}

const isComplete = (room: ReadonlyArray<Seat>): boolean =>
  room.every(({ roster }) => new Set(roster().flatMap(({ name }) => name ?? [])).size === MEMBERS)

const fillRoom = async (): Promise<ReadonlyArray<Seat>> => {
  const port = await serve()
  const room: Array<Seat> = []
  for (let i = 0; i < MEMBERS; i++) room.push(await takeSeat(port, `member ${i}`))
  await until(() => isComplete(room))
  await sleep(SETTLE_MILLIS)
  return room
}

const measureBytes = async (room: ReadonlyArray<Seat>): Promise<Figures> => {
  const mean = (way: "up" | "down"): number => room.reduce((sum, { bytes }) => sum + bytes[way], 0) / MEMBERS
  const filled = mean("down")
  const typists = room.slice(0, 10)
  for (const { name, set } of typists) {
    await set({ name, typing: true })
    await until(() => room.every(({ roster }) => roster().some((state) => state.name === name && state.typing)))
  }
  const changed = mean("down")
  await sleep(SETTLE_MILLIS)
  const [down, up] = [mean("down"), mean("up")]
  await sleep(IDLE_MILLIS)
  if (!isComplete(room)) throw new Error("An idle member fell off a roster.")
  return {
    "idle down": mean("down") - down,
    "idle up": mean("up") - up,
    "fill down": filled,
    "change down": (changed - filled) / typists.length
  }
}

const measureSilence = async (room: ReadonlyArray<Seat>): Promise<Figures> => {
  const observers = room.slice(SILENCED)
  const seconds = await Promise.all(
    room.slice(0, SILENCED).map(async ({ name, silence }, i) => {
      await sleep(i * SILENCE_STEP_MILLIS)
      const start = performance.now()
      silence()
      await until(() => observers.every(({ roster }) => roster().every((state) => state.name !== name)))
      return (performance.now() - start) / 1000
    })
  )
  if (observers.some(({ roster }) => roster().length !== observers.length)) throw new Error("A roster is wrong.")
  return { "silent s": quantile(seconds, 0.5), "silent worst s": Math.max(...seconds) }
}

const [failing, idle] = [await fillRoom(), await fillRoom()]
const [bytes, silence] = await Promise.all([measureBytes(idle), measureSilence(failing)])
await report({ ...bytes, ...silence })
