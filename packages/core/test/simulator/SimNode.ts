/** One run of a simulated node: the production node on a `SimMachine`, and a record of what it delivers. */
import { Effect, Either, Scope } from "effect"
import { courierOf } from "../../src/direct/Courier.js"
import { type Counterpart, describe } from "../../src/link/Remote.js"
import { memberGate } from "../../src/login/MemberGate.js"
import { AssembledNode } from "../../src/node/Assembly.js"
import type { Message } from "../../src/node/Message.js"
import { resolve, type Settings } from "../../src/node/Options.js"
import type { Authorize } from "../../src/relay/Access.js"
import { Authority } from "../../src/relay/Authority.js"
import { relayGate } from "../../src/relay/RelayGate.js"
import { Sources } from "../../src/relay/Sources.js"
import type { BroadcastEvent } from "../../src/router/Events.js"
import type { Addressing } from "../../src/router/queue/Outbox.js"
import { Seen } from "../../src/router/seen/Seen.js"
import { fromHex, type PeerId, toHex } from "../../src/wire/Bytes.js"
import { SimMachine, type World } from "./SimMachine.js"

const DEFAULTS = Either.getOrThrow(resolve({}))
const SIGNATURE = new Uint8Array(64)
const TOKEN = new Uint8Array(32)
const NO_LIMIT = Number.POSITIVE_INFINITY

export interface NodeSettings extends Partial<Settings> {
  readonly relay?: boolean
  /** Off unless it is asked for, since the records of a large mesh take most of a simulation's time. */
  readonly presence?: boolean
  readonly repair?: boolean
  /** Makes a relay ask for logins. A member's `login` goes with it. Only a `RatedLink` carries logins. */
  readonly authorize?: Authorize
}

/** A message, and the time at which a subscriber got it. */
export type Delivery = Message & { readonly at: number }

/** An identity whose signatures are blank, and whose shared secrets anyone could work out. */
const identityOf = (id: PeerId) => {
  const publicKey = fromHex(id)
  return { publicKey, sign: () => SIGNATURE, agree: (theirs) => publicKey.map((byte, i) => byte ^ theirs[i]) }
}

/** Runs a subscription for good. The simulator reads what passes its filter there, and lets nothing into its queue. */
const listen = (subscription) => Effect.runSync(Effect.flatMap(Scope.make(), (it) => Scope.extend(subscription, it)))

export class SimNode {
  readonly machine: SimMachine
  /** The node as the product assembles it. */
  readonly real: AssembledNode
  readonly settings: Settings & NodeSettings
  readonly isRelay: boolean
  /** From when on it is owed messages, in the simulation's time. */
  readonly since: number
  /** The broadcasts of others, in the order of arrival. */
  readonly deliveries: Array<Delivery> = []
  /** The same as an ordered subscriber gets them. */
  readonly ordered: Array<Delivery> = []
  readonly events: Array<BroadcastEvent> = []
  private readonly authority: Authority | undefined

  constructor(
    readonly id: PeerId,
    settings: NodeSettings,
    world: World
  ) {
    this.settings = { ...DEFAULTS, ...settings }
    const { relay = false, presence = false, repair = true, authorize, history, maxAge, maxSize } = this.settings
    const machine = new SimMachine(world, () => this.real.driver.turn())
    const authority = authorize && Authority.make(TOKEN, true, machine.date)
    const run = world.random.bytes(8)
    const local = { room: "room", identity: identityOf(id), run, relay, since: relay ? -NO_LIMIT : -history, authority }
    const gate = relay ? relayGate(authorize, authority, new Sources(NO_LIMIT, NO_LIMIT)) : memberGate
    const config = { settings: this.settings, local, gate, parts: { presence, repair } }
    this.machine = machine
    this.authority = authority
    this.isRelay = relay
    this.since = world.agenda.now + local.since
    this.real = new AssembledNode(config, new Seen(maxAge, maxSize), machine)
    authority?.serve(this.real)
    const into = (list) => (message) => {
      if (message.to === undefined && message.origin !== id) list.push({ ...message, at: world.agenda.now })
      return false
    }
    listen(this.real.subscribe(into(this.deliveries)))
    listen(this.real.subscribe(into(this.ordered), { ordered: true }))
    listen(this.real.eventFanout.subscribe({ filter: (event) => !this.events.push(event) }))
  }

  get router() {
    return this.real.router
  }

  get running(): boolean {
    return this.machine.isOn && this.real.stopped === undefined
  }

  /** What is published before the simulation next runs leaves in one turn, and so in bundles. */
  publish(data: Uint8Array, addressing: Addressing = {}): void {
    this.machine.fork(Effect.orDie(this.real.send(data, addressing)))
  }

  /** Starts the service for direct messages. `got` is what it delivers from others. */
  direct(): { send(to: PeerId): Message; got: Array<Message> } {
    const courier = courierOf(this.real)
    const got: Array<Message> = []
    listen(courier.fanout.subscribe({ filter: (message) => message.to === this.id && !got.push(message) }))
    return { send: (to) => Effect.runSync(courier.send(to, new Uint8Array(8))), got }
  }

  /** Members dial relays, and either end of any other link counts as having dialled. */
  dials(other: SimNode): boolean {
    return !this.isRelay || other.isRelay
  }

  /** This node as a handshake would show it to another. All relays have the same token. */
  seenBy(other: SimNode): Counterpart {
    const { id, real, isRelay, authority, machine } = this
    const uptime = isRelay ? NO_LIMIT : real.time.elapsed() + this.settings.history
    const logins = {
      authority: authority && toHex(authority.key.publicKey),
      required: !!authority,
      date: machine.date()
    }
    const since = other.real.time.now() - uptime
    const hasToken = isRelay && other.isRelay
    const evidence = {
      id,
      run: real.run,
      since,
      medium: "native",
      dialed: other.dials(this),
      isRelay,
      hasToken,
      logins
    }
    return describe(evidence, other.isRelay)
  }
}
