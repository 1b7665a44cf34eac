/**
 * A network of production nodes in virtual time. The same seed and the same calls give the same run.
 *
 * Each node is the real driver, taking its real turn. Only signatures and the key exchange are left out, and on links
 * with no rate also logins, keep-alives and the window. It is a tool for tests, which keeps all that it records, and is
 * not published.
 */
import { type PeerId, toPeerId } from "../../src/wire/Bytes.js"
import { Agenda } from "./Agenda.js"
import { Random } from "./Random.js"
import { RatedLink } from "./RatedLink.js"
import { SimLink, type Traffic } from "./SimLink.js"
import type { World } from "./SimMachine.js"
import { type NodeSettings, SimNode } from "./SimNode.js"
import type { Topology } from "./Topology.js"

const LINK_TIMEOUT = 7_500
const DELAY = 10

export interface SimulatorOptions {
  readonly seed?: number
  /** Encodes every frame to learn its size, which costs time. */
  readonly countBytes?: boolean
  /** For every node, unless `add` says otherwise. */
  readonly settings?: NodeSettings
}

export class Simulator implements World {
  readonly agenda = new Agenda()
  readonly random: Random
  readonly countBytes: boolean
  /** The latest run of each node, in the order of `add`. */
  readonly nodes: Array<SimNode> = []
  /** Every link ever made. */
  readonly links: Array<SimLink> = []
  readonly ratedLinks: Array<RatedLink> = []

  constructor(private readonly options: SimulatorOptions = {}) {
    this.random = new Random(options.seed ?? 1)
    this.countBytes = options.countBytes === true
  }

  get now(): number {
    return this.agenda.now
  }

  /** The sum over all links and both directions. */
  get traffic(): Traffic {
    const total = { frames: 0, bytes: 0, copies: 0 }
    for (const { frames, bytes, copies } of this.links.flatMap((link) => link.directions)) {
      total.frames += frames
      total.bytes += bytes
      total.copies += copies
    }
    return total
  }

  add(settings: NodeSettings = {}, id: PeerId = toPeerId(this.random.bytes(32))): SimNode {
    const node = new SimNode(id, { ...this.options.settings, ...settings }, this)
    this.nodes.push(node)
    return node
  }

  connect(a: SimNode, b: SimNode, delay: number = DELAY): SimLink {
    if (a === b || !a.running || !b.running) throw new RangeError("A link needs two different nodes that are running.")
    const link = new SimLink(a, b, delay, this)
    this.links.push(link)
    return link
  }

  /** A link whose rates, from `a` and from `b`, are in bytes a second. `traffic` leaves it out. */
  connectRated(a: SimNode, b: SimNode, delay: number, rates: readonly [number, number]): RatedLink {
    const link = new RatedLink(a, b, delay, this)
    for (const [i, end] of link.ends.entries()) end.rate = rates[i]
    this.ratedLinks.push(link)
    return link
  }

  /** Adds the nodes and links of a topology, and returns the nodes by their number in it. */
  build({ size, edges }: Topology, delay: () => number = () => DELAY): Array<SimNode> {
    const nodes = Array.from({ length: size }, () => this.add())
    for (const edge of edges) {
      const [a, b] = edge.map((index) => nodes[index])
      if (a === undefined || b === undefined) throw new RangeError(`The edge ${edge} leads outside the topology.`)
      this.connect(a, b, delay())
    }
    return nodes
  }

  /** The node dies with its frames in flight. Its neighbours learn of it `noticedAfter` milliseconds later. */
  crash(node: SimNode, noticedAfter: number = LINK_TIMEOUT): void {
    node.machine.isOn = false
    const rated = this.ratedLinks.filter(({ closed, a, b }) => !closed && (a === node || b === node))
    for (const link of [...this.linksOf(node), ...rated]) link.cut(noticedAfter)
  }

  /** The node sends what it can, and says goodbye. */
  stop(node: SimNode): void {
    node.real.driver.turn()
    node.real.driver.stop(node.real.whyStopped(), { reason: "the node is closing", goodbye: true })
    node.machine.isOn = false
  }

  /** A new run with the same id and settings, no memory and no links. A node that still runs is crashed first. */
  restart(node: SimNode): SimNode {
    const place = this.nodes.indexOf(node)
    if (place < 0) throw new RangeError("Only the latest run of a node can be restarted.")
    if (node.running) this.crash(node)
    const next = new SimNode(node.id, node.settings, this)
    this.nodes[place] = next
    return next
  }

  linksOf(node: SimNode): Array<SimLink> {
    return this.links.filter((link) => !link.closed && (link.a === node || link.b === node))
  }

  run(duration: number): void {
    const end = this.now + duration
    while (this.agenda.step(end));
    this.agenda.now = end
  }

  /** Runs until nothing is in flight and only timers are left. Throws if that takes more than `maxSteps` tasks. */
  settle(maxSteps = 10_000_000): void {
    for (let steps = 0; this.agenda.busy > 0; steps++) {
      if (steps === maxSteps) throw new Error(`The traffic has not stopped after ${maxSteps} steps, at ${this.now} ms.`)
      this.agenda.step(Number.POSITIVE_INFINITY)
    }
  }
}
