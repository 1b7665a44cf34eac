/**
 * Scripted members of the default room, so that one tab already shows a mesh. They dial in as a page does, but make no
 * direct links, so each is out of reach while its relay is stopped.
 */
import { BroadcastLive, Direct, DirectLive, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Random from "effect/Random"
import * as Schema from "effect/Schema"
import * as Stream from "effect/Stream"
import { confirmLarge } from "../LargeMessage.js"
import { chatOf, DEFAULT_ROOM, DEFAULT_TOPIC, HUES, LineJson, Person } from "../Room.js"
import type { Chain, RelayName } from "./Chain.js"

interface Bot {
  readonly name: string
  readonly hue: number
  readonly relay: RelayName
  /** Said in turn, for ever. The bot joins each topic that it speaks in. */
  readonly lines: ReadonlyArray<readonly [topic: string, text: string]>
}

const BOTS: ReadonlyArray<Bot> = [
  {
    name: "Ripple",
    hue: HUES.Teal,
    relay: "a",
    lines: [
      [DEFAULT_TOPIC, "Hello from relay a. Open a second tab, and the two of you will link directly."],
      ["#mesh", "The relays form a chain, so c hears me only through b."],
      [DEFAULT_TOPIC, "Watch the drawing: each dot is a message on its way."]
    ]
  },
  {
    name: "Eddy",
    hue: HUES.Orange,
    relay: "b",
    lines: [
      [DEFAULT_TOPIC, "Stop all relays: we bots drop out, but linked tabs keep chatting."],
      ["#mesh", "Online means reachable: nobody waits for my heartbeat."],
      [DEFAULT_TOPIC, "Turn direct links off and stop relay b: the mesh splits. Start it, and it heals."],
      ["#random", "I go round in circles for a living."]
    ]
  },
  {
    name: "Tide",
    hue: HUES.Olive,
    relay: "c",
    lines: [
      [DEFAULT_TOPIC, "This line set out from relay c, at the far end of the chain."],
      ["#mesh", "Every message is signed by its origin, and delivered once."],
      [DEFAULT_TOPIC, "Slow your link and send a large message. Chat and cursors go right past it."],
      [DEFAULT_TOPIC, "Close a tab, and its cursor goes at once."]
    ]
  }
]

const CURSOR_STEP = "80 millis"
const TYPING_TIME = "2 seconds"

/** A Lissajous curve, which the hue makes each bot's own. */
const cursorAt = (millis: number, hue: number): Person["cursor"] => {
  const turn = millis / (5000 + 10 * hue)
  return { x: 0.5 + 0.5 * Math.sin(turn + hue), y: 0.5 + 0.5 * Math.sin(1.4 * turn + 2 * hue) }
}

/** Answers private messages, but not a bot's, or two bots would talk for ever. */
const answer = Effect.fnUntraced(function* ({ name, hue, relay }: Bot) {
  const direct = yield* Direct
  yield* Stream.runForEach(yield* direct.subscribe(), ({ origin, data }) =>
    Effect.gen(function* () {
      const line = yield* Schema.decode(LineJson)(new TextDecoder().decode(data))
      if (line.bot) return
      const text = `Only I could read that, ${line.name.trim() || "stranger"}. Even relay ${relay}, which handed it to me, could not.`
      const json = yield* Schema.encode(LineJson)({ name, hue, bot: true, text })
      yield* direct.send(origin, new TextEncoder().encode(json))
    }).pipe(Effect.ignore)
  )
}, Effect.scoped)

const act = Effect.fnUntraced(function* ({ name, hue, relay, lines }: Bot) {
  const presence = yield* Presence
  const state = presence.state(Person)
  yield* state.set({ name, hue, bot: true, relay, cursor: null, typing: null })
  yield* Effect.forEach(lines, ([topic]) => presence.join(topic))

  /** Waits for someone to watch, so that a demo left running costs nothing. */
  const audience = state.online.changes.pipe(
    Stream.filter((peers) => peers.some((peer) => peer.state?.bot === false)),
    Stream.runHead
  )
  const move = audience.pipe(
    Effect.zipRight(Clock.currentTimeMillis),
    Effect.flatMap((now) => state.merge({ cursor: cursorAt(now, hue) })),
    Effect.zipRight(Effect.sleep(CURSOR_STEP))
  )
  const talk = Effect.gen(function* () {
    for (const [topic, text] of lines) {
      yield* audience
      yield* Effect.sleep(yield* Random.nextRange(500, 8000))
      yield* state.merge({ typing: topic })
      yield* Effect.sleep(TYPING_TIME)
      yield* chatOf(topic).publish({ name, hue, bot: true, text })
      yield* state.merge({ typing: null })
      yield* Effect.sleep(yield* Random.nextRange(10_000, 20_000))
    }
  })
  yield* Effect.all([Effect.forever(move), Effect.forever(talk)], { concurrency: 2 })
})

/** Runs the bots until it is interrupted. */
export const runBots = (chain: Chain): Effect.Effect<void> =>
  Effect.forEach(
    BOTS,
    (bot) => {
      const transport = WebSocketTransport.layer({ urls: [`${chain.urlOf(bot.relay)}/${DEFAULT_ROOM}`] })
      const node = Layer.merge(PresenceLive, DirectLive).pipe(
        Layer.provideMerge(BroadcastLive),
        Layer.provide(transport)
      )
      return Effect.provide(Effect.all([answer(bot), act(bot), confirmLarge], { concurrency: 3 }), node)
    },
    { concurrency: BOTS.length, discard: true }
  ).pipe(Effect.orDie)
