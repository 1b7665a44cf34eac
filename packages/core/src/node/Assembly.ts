/**
 * Puts a node's parts together into one object. That object implements the interfaces in `Node.ts`, through which
 * services use the node. The main loop that moves data between the parts is in `Driver.ts`.
 */

import type * as Effect from "effect/Effect"
import { NodeStopped } from "../base/Errors.js"
import { Fanout } from "../base/Fanout.js"
import type { Time } from "../base/Time.js"
import { type WatchedSource, watch } from "../base/Watched.js"
import { deriveKey } from "../crypto/Secret.js"
import type { Gate } from "../link/Gate.js"
import type { Local } from "../link/Handshake.js"
import type { Grants } from "../router/access/Grants.js"
import { type BroadcastEvent, dropped } from "../router/Events.js"
import { type Addressing, laneFor, Outbox } from "../router/queue/Outbox.js"
import { Router, type RouterConfig } from "../router/Router.js"
import type { Seen } from "../router/seen/Seen.js"
import { forgetVisitors } from "../router/Visitors.js"
import { type PeerId, toHex, toPeerId } from "../wire/Bytes.js"
import { type Grant, keptStreamOf, runKey } from "../wire/Grant.js"
import { debugEvents, debugLife, debugOf } from "./Debug.js"
import { Directory } from "./Directory.js"
import { Driver } from "./Driver.js"
import { Intake } from "./Intake.js"
import { Lines } from "./Lines.js"
import { Links } from "./Links.js"
import type { Machine } from "./Machine.js"
import type { Message } from "./Message.js"
import type { LinkInfo, Node, TurnTaker, Usage } from "./Node.js"
import { Notary } from "./Notary.js"
import type { Settings } from "./Options.js"
import { makePools, type Pools } from "./Pools.js"
import { Publisher } from "./Publisher.js"
import { Refusals } from "./Refusals.js"
import { Subscribers } from "./Subscribers.js"
import { Uptime } from "./Uptime.js"
import { Waking } from "./Waking.js"

/**
 * How many recent events are replayed to a new reader of `events`. A reader that subscribes just after the node has
 * started can then still learn why a link failed.
 */
const RECENT_EVENTS = 64
const QUEUED_EVENTS = 10_000
/** About how many bytes of memory one entry takes in the cache that detects duplicate messages. */
const SIGHTING_BYTES = 512
/** About how many bytes of memory it takes to track which of one publisher's messages have arrived or are missing. */
const TRACK_BYTES = 1024
/** About how many bytes of memory one grant (a relay's signed proof of a login) takes. */
const GRANT_BYTES = 2048

export interface NodeConfig {
  readonly settings: Settings
  readonly local: Local
  /** The key that encrypts a private room's packets. Relays do not have it. */
  readonly sealing?: Uint8Array | undefined
  readonly pools?: Pools | undefined
  /** Creates the node's gate, the check that decides which neighbours are let in. Called before any link exists. */
  readonly gate: (node: Node) => Gate
  /**
   * A callback that receives the node's events. It is a cheaper alternative to the stream `Node.events`, which needs a
   * fiber to read it and keeps recent events in memory.
   */
  readonly onEvents?: ((events: ReadonlyArray<BroadcastEvent>) => void) | undefined
  /**
   * Switches off presence, or the fetching of missed messages (`repair`), so that a simulation can test the rest of the
   * router without them.
   */
  readonly parts?: Partial<Pick<RouterConfig, "presence" | "repair">> | undefined
}

export class AssembledNode implements Node {
  readonly id: PeerId
  readonly run: string
  readonly settings: Settings
  readonly links: Links
  readonly lines: Lines
  readonly date = (): number => this.machine.date()
  readonly roomKey: Node["roomKey"]
  readonly directory: Directory
  readonly grants: Grants
  readonly peers: Node["peers"]
  readonly openLinks: Node["openLinks"]
  readonly events: Node["events"]
  readonly flush: Effect.Effect<void, NodeStopped>
  readonly time: Time
  readonly wake: () => void
  readonly debug: Node["debug"]
  /** Reacts when the browser page is left or shown again, and when the machine wakes from sleep. */
  readonly waking: Waking
  readonly driver: Driver
  closedMessage = "The node has closed; use it inside its scope."
  private readonly outbox: Outbox
  private readonly local: Local
  private ownGrant: Grant | undefined
  private readonly router: Router<Message>
  private readonly publisher: Publisher
  private readonly notary: Notary
  private readonly subscribers: Subscribers
  readonly onRefused: Node["onRefused"]
  private readonly peerList: WatchedSource<ReadonlyArray<PeerId>>
  private readonly linkList: WatchedSource<ReadonlyArray<LinkInfo>> = watch(() => this.links.list)
  private readonly services: Array<TurnTaker> = []
  private readonly eventFanout: Fanout<BroadcastEvent>
  private readonly onEvents: NodeConfig["onEvents"]
  private recentEvents: Array<BroadcastEvent> = []

  constructor(
    config: NodeConfig,
    seen: Seen,
    private readonly machine: Machine
  ) {
    const { settings, local, sealing, pools = makePools(settings.maxStoreBytes) } = config
    const uptime = new Uptime(machine)
    const isPrivate = local.room.startsWith("~")
    this.time = uptime
    this.debug = local.relay ? undefined : debugOf(settings, uptime)
    this.wake = machine.wake
    this.id = toPeerId(local.identity.publicKey)
    this.run = toHex(local.run)
    this.settings = settings
    this.notary = new Notary(local.room, local.identity, settings.sign !== false, sealing, machine.verify)
    this.outbox = new Outbox(machine.random, keptStreamOf(local.run))
    this.router = new Router(
      {
        ...settings,
        id: this.id,
        run: this.run,
        relay: local.relay,
        presence: true,
        repair: true,
        ...config.parts,
        isPrivate,
        startedAt: 0,
        since: local.since,
        acceptUnsigned: settings.acceptUnsigned === true,
        // Allow at least 2 MiB of sent packets to be unacknowledged, which is twice what a link may have in flight.
        // Otherwise a low `maxOutboxBytes` would make a fast link wait for acknowledgements.
        maxUnconfirmedBytes: local.relay ? undefined : Math.max(settings.maxOutboxBytes, 2 * 2 ** 20),
        pool: pools.store
      },
      seen,
      this.outbox,
      (packet, from) => (this.subscribers.wantsOrdered ? intake.reread(packet, from) : [])
    )
    this.grants = this.router.grants
    this.grants.listeners.add((grant) => {
      if (grant.key === runKey(this.id, this.run)) this.ownGrant = grant
      this.wake()
    })
    this.local = local
    this.onEvents = config.onEvents
    const refusals = new Refusals(this.id, this.router, this.notary)
    this.onRefused = refusals.listeners
    this.lines = new Lines(this.wake)
    this.roomKey = (purpose) => sealing && deriveKey(sealing, purpose)
    const intake: Intake = new Intake(
      this.router,
      this.notary,
      refusals,
      this.lines,
      settings,
      local.room,
      pools.verdicts
    )
    this.subscribers = new Subscribers(this.id, this.router.outputs, settings, this.lagged)
    this.eventFanout = new Fanout(QUEUED_EVENTS, () => 1, this.lagged)
    this.events = this.eventFanout.stream(() => this.recentEvents)
    this.peerList = watch(() => this.router.neighbours.peers)
    this.peers = this.peerList.watched
    this.openLinks = this.linkList.watched
    this.directory = new Directory(this.router.records, {
      grants: this.grants,
      time: uptime,
      reveal: (packet) => this.notary.reveal(packet),
      invalid: (id, what) => this.report(dropped("invalid", `the peer ${id} is online, but ${what}`, id))
    })
    const { router, wake } = this
    this.publisher = new Publisher({
      id: this.id,
      settings,
      time: uptime,
      outbox: this.outbox,
      confirmations: router.confirmations,
      wake,
      published: (message) => {
        router.outputs.deliver(message)
        wake()
      },
      grant: () => (this.awaitsGrant ? "awaited" : this.grants.guard || local.relay ? this.ownGrant : undefined)
    })
    this.flush = this.publisher.flush()
    this.links = new Links({
      node: this,
      local,
      router,
      lines: this.lines,
      machine,
      opening: (remote) => this.waking.opening(remote),
      slicePool: pools.slices,
      gate: config.gate(this),
      peersChanged: () => {
        this.peerList.changed()
        this.linkList.changed()
      }
    })
    this.waking = new Waking(uptime, router, this.links, wake, {
      linkTimeout: settings.linkTimeout,
      relay: local.relay
    })
    this.driver = new Driver({
      settings,
      local,
      time: uptime,
      machine,
      waking: this.waking,
      links: this.links,
      intake,
      refusals,
      router,
      notary: this.notary,
      outbox: this.outbox,
      publisher: this.publisher,
      services: this.services,
      awaitsFirstLogin: () => this.awaitsGrant && !this.isLinked,
      deliver: () => this.deliver(),
      endStreams: () => {
        for (const source of [this.subscribers, this.eventFanout, this.peerList, this.linkList]) source.end()
      }
    })
    if (this.debug) this.services.push(debugLife(this.debug, this))
  }

  readonly report = (event: BroadcastEvent): void => {
    this.router.outputs.events.push(event)
    this.wake()
  }

  readonly lagged = (missed: number): void => this.report({ _tag: "Lagged", missed })

  readonly whyStopped = (): NodeStopped =>
    this.publisher.stopped ?? new NodeStopped({ reason: "closed", message: this.closedMessage })

  get stopped(): NodeStopped | undefined {
    return this.publisher.stopped
  }

  /** The number of this node's published messages that no neighbour has acknowledged yet. */
  get unconfirmed(): number {
    return this.publisher.unconfirmed
  }

  readonly send: Node["send"] = (data, addressing) => this.publisher.send(data, addressing)
  readonly post: Node["post"] = (data, addressing) => this.publisher.post(data, addressing)
  readonly canSealFor: Node["canSealFor"] = (peer) => this.notary.keyFor(peer) !== undefined
  readonly subscribe: Node["subscribe"] = (wanted, options) => this.subscribers.subscribe(wanted, options)
  readonly forgetVisitors: Node["forgetVisitors"] = (which) => forgetVisitors(this.router, which, this.time.now())
  readonly closeLinks: Node["closeLinks"] = (end) => this.links.close(end)

  get delivered(): ReadonlyArray<Message> {
    return this.router.outputs.delivered
  }

  canSend(addressing: Addressing): boolean {
    const { outbox } = this
    return this.isLinked && (outbox.bytes < this.settings.maxOutboxBytes / 2 || !outbox.holds(laneFor(addressing)))
  }

  get memory(): number {
    const { repair } = this.router
    return repair.size + this.outbox.added > 0 ? repair.memory : 0
  }

  get isLinked(): boolean {
    return this.router.neighbours.all.size > 0
  }

  /**
   * Whether `publish` should wait for this node's grant, in which a relay says what the node may publish. Waiting lets
   * `publish` fail if the login forbids the message. It waits while the node is linked to a room with logins but has no
   * grant yet. It also waits during the first attempt to connect, if the node has a login.
   */
  private get awaitsGrant(): boolean {
    if (this.ownGrant !== undefined || this.local.relay) return false
    if (this.isLinked) return this.grants.guard !== undefined
    return (
      this.settings.login !== undefined && !this.links.hasFailed && this.time.now() < this.settings.handshakeTimeout
    )
  }

  get hasClient(): boolean {
    for (const { remote } of this.router.neighbours.all) if (!remote.isTrusted) return true
    return false
  }

  get clients(): Node["clients"] {
    return [...this.router.neighbours.all].filter(({ remote }) => !remote.isTrusted)
  }

  get spectators(): Node["spectators"] {
    return this.router.records.audience.remotes
  }

  get usage(): Usage {
    const { neighbours, store, outputs, records, repair, duplicates, grants, sparing } = this.router
    const streamBytes = duplicates.size * SIGHTING_BYTES + repair.size * TRACK_BYTES + sparing.bytes
    // Copy the fields of `counts` one by one. A relay reads this getter often, and spreading `...counts` would make the
    // getter many times slower.
    const { counts } = outputs
    return {
      packets: counts.packets,
      duplicates: counts.duplicates,
      repairs: counts.repairs,
      wants: counts.wants,
      links: neighbours.all.size,
      handshakes: this.links.handshakes,
      backlogs: neighbours.ready.size,
      outboxBytes: this.outbox.bytes,
      queuedBytes: [...neighbours.ready].reduce((sum, { lanes }) => sum + lanes.bytes, 0),
      storeBytes: store.bytes,
      stateBytes: records.graph.bytes + grants.size * GRANT_BYTES + streamBytes
    }
  }

  takeTurns(service: TurnTaker): void {
    this.services.push(service)
    if (this.stopped !== undefined) service.end()
    this.wake()
  }

  /** Shows only the id when a node is logged or serialised, because the node holds secret keys. */
  toJSON(): unknown {
    return { _id: "Node", id: this.id }
  }

  [Symbol.for("nodejs.util.inspect.custom")](): unknown {
    return this.toJSON()
  }

  /**
   * Returns the memory used by this node's stored packets to the budget that all of a relay's rooms share. Call it only
   * after the node's main loop has stopped.
   */
  release(): void {
    this.router.store.close()
  }

  /** Gives the node's new events to the app, and its new messages to their subscribers. */
  private deliver(): void {
    const { outputs } = this.router
    this.subscribers.deliver()
    if (outputs.events.length === 0) return
    const events = outputs.events.splice(0)
    if (this.debug) debugEvents(this.debug, events)
    if (this.onEvents) this.onEvents(events)
    else this.recentEvents = this.recentEvents.concat(events).slice(-RECENT_EVENTS)
    this.eventFanout.push(events)
  }
}
