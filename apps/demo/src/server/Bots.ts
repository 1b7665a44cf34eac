/**
 * Scripted members of the default room, so that one tab already shows a mesh. They dial in as a page does, but make no
 * direct links, so each is out of reach while its relay is stopped.
 */
import { BroadcastLive, Journals, JournalsLive, Presence, PresenceLive } from "@floodmesh/core"
import { WebSocketTransport } from "@floodmesh/transport-ws"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Random from "effect/Random"
import * as Stream from "effect/Stream"
import { receiveLarge } from "../LargeMessage.js"
import { inboxOf, pairOf, publicKeyOf } from "../Pair.js"
import { Card, DEFAULT_ROOM, DEFAULT_TOPIC, EMOJI, HUES, Line, Person, Reactions } from "../Room.js"
import type { Chain, RelayName } from "./Chain.js"

interface Bot {
  readonly name: string
  readonly hue: number
  readonly relay: RelayName
  /** Each is said once, so that they do not bury what people write. The bot joins each topic that it speaks in. */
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
      [DEFAULT_TOPIC, "Send a reaction, and watch the drawing: each dot is your message on its way."]
    ]
  },
  {
    name: "Eddy",
    hue: HUES.Orange,
    relay: "b",
    lines: [
      [DEFAULT_TOPIC, "Stop all relays: we bots drop out, but linked tabs keep chatting."],
      ["#mesh", "Online means reachable: nobody waits for my heartbeat."],
      [DEFAULT_TOPIC, "With direct links off, stopping relay b splits the mesh. Start it, and it heals."],
      ["#random", "I go round in circles for a living."]
    ]
  },
  {
    name: "Tide",
    hue: HUES.Olive,
    relay: "c",
    lines: [
      [DEFAULT_TOPIC, "This line is in the database. Reload, or restart the server, and it is still here."],
      ["#mesh", "Every message is signed by its origin, and delivered once."],
      [DEFAULT_TOPIC, "Slow your link and send a large message. Chat and cursors go right past it."],
      [DEFAULT_TOPIC, "Close a tab, and its cursor goes at once."]
    ]
  }
]

const CURSOR_STEP = "80 millis"
const TYPING_TIME = "2 seconds"
/** A bot follows the private conversations that were taken up most recently. */
const MAX_CONVERSATIONS = 32

/** A Lissajous curve, which the hue makes each bot's own. */
const cursorAt = (millis: number, hue: number): Person["cursor"] => {
  const turn = millis / (5000 + 10 * hue)
  return { x: 0.5 + 0.5 * Math.sin(turn + hue), y: 0.5 + 0.5 * Math.sin(1.4 * turn + 2 * hue) }
}

/** Waits for someone to watch, so that a demo left running costs nothing. */
const audience = Effect.flatMap(Presence, (presence) =>
  presence.state(Person).online.changes.pipe(
    Stream.filter((peers) => peers.some((peer) => peer.state?.bot === false)),
    Stream.runHead
  )
)

const pause = (minMillis: number, maxMillis: number): Effect.Effect<void> =>
  Effect.flatMap(Random.nextRange(minMillis, maxMillis), Effect.sleep)

const move = Effect.fnUntraced(function* ({ hue }: Card) {
  yield* audience
  yield* (yield* Presence).state(Person).merge({ cursor: cursorAt(yield* Clock.currentTimeMillis, hue) })
  yield* Effect.sleep(CURSOR_STEP)
}, Effect.forever)

const react = Effect.fnUntraced(function* ({ name, hue }: Card) {
  yield* audience
  yield* pause(2000, 20_000)
  yield* Reactions.publish({ name, hue, emoji: yield* Random.choice(Object.values(EMOJI)) }, { transient: true })
}, Effect.forever)

/** Says a line, unless it is among the topic's latest, as it is after a restart. */
const say = Effect.fnUntraced(function* (card: Card, topic: string, text: string) {
  yield* audience
  const chat = yield* (yield* Journals).open(topic, Line, { latest: 200 })
  yield* Stream.runHead(Stream.filter(chat.status.changes, ({ state }) => state === "current"))
  if ((yield* chat.entries).some(({ data }) => data?.text === text)) return
  const state = (yield* Presence).state(Person)
  yield* pause(0, 4000)
  yield* state.merge({ typing: topic })
  yield* Effect.sleep(TYPING_TIME)
  yield* state.merge({ typing: null })
  // A room that is full refuses the line, and the bot goes on without it.
  yield* Effect.ignore(chat.append({ ...card, text }))
  yield* pause(10_000, 20_000)
}, Effect.scoped)

/** Answers each line of one private conversation. An answer's id comes from its line's, so none is stored twice. */
const converse = Effect.fnUntraced(function* (card: Card, privateKey: string, other: Card) {
  const { name, schema } = pairOf(privateKey, other.key)
  const chat = yield* (yield* Journals).open(name, schema, { latest: 0 })
  yield* Stream.runForEach(chat.read({ latest: 1 }), (change) => {
    const line = change._tag === "Added" ? change.entry.data : undefined
    if (change._tag !== "Added" || line === undefined || line.bot) return Effect.void
    const text = `Only I could read that, ${line.name.trim() || "stranger"}. The relays keep it, but have no key to it.`
    return Effect.ignore(chat.append({ ...card, text }, { id: `re:${change.entry.id}` }))
  })
}, Effect.scoped)

const answer = Effect.fnUntraced(function* (card: Card, privateKey: string) {
  const inbox = yield* (yield* Journals).open(inboxOf(card.key), Card, { latest: 0 })
  yield* inbox.read({ latest: MAX_CONVERSATIONS }).pipe(
    Stream.mapConcat((change) => (change._tag === "Added" && change.entry.data ? [change.entry.data] : [])),
    Stream.flatMap((other) => converse(card, privateKey, other), { concurrency: MAX_CONVERSATIONS, switch: true }),
    Stream.runDrain
  )
}, Effect.scoped)

const act = Effect.fnUntraced(function* ({ name, hue, relay, lines }: Bot, privateKey: string) {
  const card = { key: publicKeyOf(privateKey), name, hue, bot: true }
  const presence = yield* Presence
  yield* presence.state(Person).set({ ...card, relay, cursor: null, typing: null })
  yield* Effect.forEach(lines, ([topic]) => presence.join(topic))
  const talk = Effect.forEach(lines, ([topic, text]) => say(card, topic, text))
  yield* Effect.all([move(card), react(card), talk, answer(card, privateKey), receiveLarge], {
    concurrency: "unbounded"
  })
})

/** Runs the bots until it is interrupted. `privateKeyOf` gives a bot's key by its name, the same in every run. */
export const runBots = (chain: Chain, privateKeyOf: (name: string) => string): Effect.Effect<void> =>
  Effect.forEach(
    BOTS,
    (bot) => {
      const transport = WebSocketTransport.layer({ urls: [`${chain.urlOf(bot.relay)}/${DEFAULT_ROOM}`] })
      const node = Layer.merge(PresenceLive, JournalsLive).pipe(
        Layer.provideMerge(BroadcastLive),
        Layer.provide(transport)
      )
      return Effect.provide(act(bot, privateKeyOf(bot.name)), node)
    },
    { concurrency: BOTS.length, discard: true }
  ).pipe(Effect.orDie)
