/** One run of a simulated node. Its `turn` follows that of `node/Driver.ts`, without Effect or cryptography. */
import { Malformed } from "../../src/base/Errors.js"
import { courierOf } from "../../src/direct/Courier.js"
import type { Pace, Remote } from "../../src/link/Session.js"
import type { LinkEnd } from "../../src/link/Transport.js"
import { type Message, messageId, messagesOf } from "../../src/node/Message.js"
import { Waking } from "../../src/node/Waking.js"
import type { BroadcastEvent } from "../../src/router/Events.js"
import type { Neighbour } from "../../src/router/Neighbour.js"
import { type Addressing, type Draft, Outbox } from "../../src/router/Outbox.js"
import { Router, type RouterConfig } from "../../src/router/Router.js"
import { Seen } from "../../src/router/Seen.js"
import { fromHex, type PeerId, toHex } from "../../src/wire/Bytes.js"
import { counterOf, decodeBundle, type Fields, keyOf, makePacket, type Packet } from "../../src/wire/Packet.js"
import * as Proto from "../../src/wire/Proto.js"
import type { Agenda } from "./Agenda.js"
import type { Random } from "./Random.js"

const SIGNATURE = new Uint8Array(64)

/** What all nodes and links of a simulation share. */
export interface World {
  readonly agenda: Agenda
  readonly random: Random
  readonly countBytes: boolean
}

export interface NodeSettings extends Omit<RouterConfig, "id" | "run" | "startedAt" | "since"> {
  readonly history: number
  readonly maxAge: number
  readonly maxSize: number
}

/** A node's end of a link. */
export interface Port {
  readonly writable: boolean
  readonly pace?: Pace
  readonly roundTrip: number
  send(items: ReadonlyArray<Proto.Item>, more: boolean): void
  close(end: LinkEnd): void
  /** Calls `alive` after a round trip, if the link is. */
  test?(alive: () => void): void
}

export interface Delivery {
  readonly at: number
  readonly origin: PeerId
  readonly from: PeerId
  readonly index: number | undefined
  readonly topic: string | undefined
  readonly ttl: number | undefined
  readonly data: Uint8Array
}

export class SimNode {
  readonly remote: Remote
  readonly router: Router<Delivery>
  readonly seen: Seen
  readonly outbox: Outbox
  /** The messages of others, in the order of arrival. */
  readonly deliveries: Array<Delivery> = []
  /** The same as an ordered subscriber gets them. */
  readonly ordered: Array<Delivery> = []
  readonly events: Array<BroadcastEvent> = []
  running = true
  /** Runs at the end of each turn, as a service on `Broadcast` does, and returns the time of its next. */
  view: ((now: number) => number) | undefined
  private readonly neighbours = new Map<Port, Neighbour>()
  private readonly ports = new Map<Neighbour, Port>()
  private readonly inputs: Array<(now: number) => void> = []
  /** Direct messages for the next turn of the service. */
  private readonly letters: Array<Message> = []
  private asleepSince: number | undefined
  /** How long it has slept, and by how much its date has run ahead in all. */
  private slept = 0
  private jumps = 0
  private readonly waking: Waking
  private woken = false
  private timerAt = Number.POSITIVE_INFINITY

  constructor(
    readonly id: PeerId,
    readonly settings: NodeSettings,
    private readonly world: World
  ) {
    const { relay } = settings
    const startedAt = world.agenda.now
    const since = relay ? Number.NEGATIVE_INFINITY : startedAt - settings.history
    this.remote = { id, run: toHex(world.random.bytes(8)), relay, trusted: relay, since }
    this.router = new Router({ ...settings, id, run: this.remote.run, startedAt, since }, (packet, from) =>
      this.read(packet, from, undefined)
    )
    const links = {
      resume: (alive) => {
        for (const port of this.neighbours.keys()) port.test?.(() => alive(this.neighbours.get(port)?.remote))
      }
    }
    this.waking = new Waking({ now: () => this.now, slept: () => this.jumps }, this.router, links, () => this.wake(), {
      linkTimeout: 7500,
      relay
    })
    this.seen = new Seen(settings.maxAge, settings.maxSize)
    this.outbox = new Outbox(world.random.bytes)
  }

  /** What is published before the simulation next runs leaves in one turn, and so in bundles. */
  publish(data: Uint8Array, addressing: Addressing = {}): void {
    this.outbox.add(data, addressing, this.now + this.jumps)
    this.wake()
  }

  /** The time on this node's clock, which stands still while it sleeps. */
  get now(): number {
    return (this.asleepSince ?? this.world.agenda.now) - this.slept
  }

  get awake(): boolean {
    return this.asleepSince === undefined
  }

  /** This node as the handshake shows it to another. */
  remoteFor(other: SimNode): Remote {
    return { ...this.remote, since: other.now - (this.now + this.jumps - this.remote.since) }
  }

  /** Runs a task when this node's clock shows `at`, or earlier if it sleeps meanwhile. */
  timer(at: number, task: () => void): void {
    this.world.agenda.timer(at + this.slept, task)
  }

  suspend(): void {
    this.asleepSince ??= this.world.agenda.now
  }

  resume(): void {
    const millis = this.world.agenda.now - (this.asleepSince ?? this.world.agenda.now)
    this.asleepSince = undefined
    this.slept += millis
    this.timerAt = Number.POSITIVE_INFINITY
    this.shiftDate(millis)
  }

  shiftDate(millis: number): void {
    this.jumps += Math.max(0, millis)
    this.wake()
  }

  /** Starts the production service for direct messages. `got` is what it delivers from others. */
  direct(): { send(to: PeerId): Message; got: Array<Message> } {
    const post = (data: Uint8Array, addressing: Addressing) => {
      const seqno = this.outbox.nextSeqno(addressing)
      this.publish(data, addressing)
      return {
        id: messageId(keyOf(this.id, seqno), counterOf(seqno)),
        origin: this.id,
        seqno,
        index: counterOf(seqno),
        data,
        ...addressing
      }
    }
    const { router } = this
    const courier = courierOf({
      id: this.id,
      settings: { ...this.settings, maxSubscriberBytes: 2 ** 26 },
      slept: () => this.jumps,
      post,
      canSend() {
        return router.neighbours.all.size > 0
      },
      report: (event) => this.events.push(event),
      takeTurns: (service) => {
        this.view = (now) => service.turn(now, this.letters.splice(0))
      }
    })
    const got: Array<Message> = []
    courier.fanout.push = (messages) => got.push(...messages.filter(({ to }) => to === this.id))
    const send = (to: PeerId) => {
      const message = post(new Uint8Array(8), { to, receipt: true })
      this.letters.push(message)
      return message
    }
    return { send, got }
  }

  attach(port: Port, remote: Remote): void {
    this.input((now) => this.open(port, remote, now))
  }

  /** `open` and `take` are for a handler that `input` runs. */
  open(port: Port, remote: Remote, now: number): void {
    this.waking.opening(remote)
    const neighbour = this.router.open(remote, "native", now)
    neighbour.roundTrip = port.roundTrip
    this.neighbours.set(port, neighbour)
    this.ports.set(neighbour, port)
    this.router.outputs.events.push({ _tag: "LinkUp", peer: remote.id, address: "simulator" })
  }

  detach(port: Port, { reason, permanent = false, goodbye }: LinkEnd): void {
    this.input((now) => {
      const neighbour = this.neighbours.get(port)
      if (neighbour === undefined) return
      this.neighbours.delete(port)
      this.ports.delete(neighbour)
      this.router.close(neighbour, now, { goodbye })
      this.router.outputs.events.push({ _tag: "LinkDown", peer: neighbour.id, address: "simulator", reason, permanent })
    })
  }

  receive(port: Port, items: ReadonlyArray<Proto.Item>): void {
    this.input((now) => this.take(port, items, now))
  }

  take(port: Port, items: ReadonlyArray<Proto.Item>, now: number): void {
    const from = this.neighbours.get(port)
    if (from === undefined) return
    const arrivals = items.map(({ envelope }) => envelope && this.router.admit(this.seen, from, envelope, now))
    for (const [i, item] of items.entries()) {
      const arrival = arrivals[i]
      if (arrival === undefined) this.router.control(this.seen, from, item, now)
      else this.router.accept(this.seen, from, arrival, this.read(arrival.packet, from.id, arrival.ttl), now)
    }
  }

  wake(): void {
    if (this.woken) return
    this.woken = true
    this.world.agenda.after(0, () => this.turn())
  }

  turn(): void {
    this.woken = false
    if (!this.running || !this.awake) return
    const { router, outbox, now } = this
    this.waking.check(now)
    while (this.inputs.length > 0) for (const handle of this.inputs.splice(0)) handle(now)
    const { records } = router
    for (const draft of this.settings.presence ? records.own.drafts(now, records.linked) : [])
      records.originate(this.sign(draft))
    const hasRoom = (draft: Draft) => router.hasRoom(draft, now)
    for (const draft of outbox.take(hasRoom, now + this.jumps)) router.originate(this.bundle(draft), draft, now)
    if (router.unconfirmed) router.flush(outbox.left)
    const deadline = router.tick(this.seen, now)
    this.pump(now)
    if (outbox.isReady(hasRoom)) this.wake()
    for (const delivery of router.outputs.delivered.splice(0)) this.deliveries.push(delivery)
    for (const delivery of router.outputs.ordered.splice(0)) this.ordered.push(delivery)
    for (const event of router.outputs.events.splice(0)) this.events.push(event)
    this.arm(Math.min(deadline, this.view?.(now) ?? deadline))
    if (!records.own.defeated) return
    for (const port of this.neighbours.keys()) port.close({ reason: "another node has this identity", permanent: true })
    this.running = false
  }

  /** Has `handle` run in the next turn. */
  input(handle: (now: number) => void): void {
    if (!this.running) return
    this.inputs.push(handle)
    this.wake()
  }

  private read(packet: Packet, from: PeerId, ttl: number | undefined): Array<Delivery> {
    if (!this.router.delivers(packet)) return []
    const bundle = decodeBundle(packet, packet.data)
    if (bundle instanceof Malformed) throw bundle
    if (packet.fields.receipt) {
      this.letters.push(...messagesOf(packet, bundle, from, ttl))
      return []
    }
    return bundle.messages.map((data, offset): Delivery => {
      const index = packet.opaque ? undefined : packet.first + offset
      return { at: this.world.agenda.now, origin: packet.origin, from, index, topic: bundle.topic, ttl, data }
    })
  }

  private bundle({ kind, seqno, topic, to, messages, receipt }: Draft): Packet {
    const count = messages.length > 1 ? messages.length : undefined
    const data = Proto.Bundle.encode({ topic, messages })
    return this.sign({ seqno, data, kind, count, to: to && fromHex(to), receipt })
  }

  private sign(fields: Fields): Packet {
    return { ...makePacket({ ...fields, origin: fromHex(this.id) }), signature: SIGNATURE }
  }

  private pump(now: number): void {
    const { ready, cuts } = this.router.outputs
    for (const [neighbour, end] of cuts) this.ports.get(neighbour)?.close(end)
    cuts.clear()
    for (const neighbour of ready) {
      const port = this.ports.get(neighbour)
      while (port?.writable && neighbour.waiting > 0) {
        const items = neighbour.pull(now, port.pace)
        if (items.length > 0) port.send(items, neighbour.waiting > 0)
      }
    }
  }

  private arm(deadline: number): void {
    if (deadline >= this.timerAt) return
    this.timerAt = deadline
    this.timer(Math.max(deadline, this.now + 1), () => {
      if (this.timerAt !== deadline) return
      this.timerAt = Number.POSITIVE_INFINITY
      this.wake()
    })
  }
}
