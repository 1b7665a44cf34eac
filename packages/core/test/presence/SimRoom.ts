/** A simulated room whose members keep rosters, and the truth to compare those with. */
import { expect } from "vitest"
import { PORT, STATE } from "../../src/node/Directory.js"
import { GRACE, Roster, TOPICS } from "../../src/presence/Roster.js"
import { utf8 } from "../../src/wire/Bytes.js"
import * as Proto from "../../src/wire/Proto.js"
import { Simulator } from "../simulator/Simulator.js"

const edgeKey = (a, b) => (a < b ? `${a}-${b}` : `${b}-${a}`)
const topicLine = (topic, members) => `${topic}: ${members.toSorted()}`

export class SimRoom extends Simulator {
  /** By run of a node: its roster and that roster's events, and what it has said of itself. */
  views = new Map()
  said = new Map()

  constructor(options = {}) {
    super({ ...options, settings: { presence: true, ...options.settings } })
  }

  relay() {
    return this.add({ relay: true })
  }

  /** A node with a roster, linked to each of `neighbours`. */
  member(...neighbours) {
    const node = this.watch(this.add())
    for (const neighbour of neighbours) this.connect(node, neighbour)
    return node
  }

  watch(node) {
    const roster = new Roster(node.real.directory)
    const events = []
    this.views.set(node, { roster, events })
    const turn = (now) => {
      for (const event of roster.update(now)) events.push(event)
      return roster.deadline
    }
    node.real.takeTurns({ turn, end: () => {} })
    return node
  }

  say(node, facts) {
    this.said.set(node, { ...this.said.get(node), ...facts })
    const target = node.real.directory
    if (facts.state) target.set(STATE, utf8(JSON.stringify(facts.state)))
    if (facts.port) target.set(`${PORT}notes`, utf8(facts.port))
    if (facts.topics) target.set(TOPICS, Proto.Topics.encode({ names: facts.topics }))
    node.real.wake()
  }

  between(a, b) {
    return this.linksOf(a).find((link) => link.from(a).to === b)
  }

  online(node) {
    return [...this.views.get(node).roster.peers.keys()].sort()
  }

  /** The joins and leaves that a node has seen since this was last called. */
  comings(node) {
    const events = this.views.get(node).events.splice(0)
    return events.filter(({ _tag }) => _tag === "Joined" || _tag === "Left").map(({ _tag, peer }) => [_tag, peer.id])
  }

  /** Until nothing is in flight and every grace period is over. Unreachable nodes are not yet forgotten then. */
  quiet() {
    for (let i = 0; i < 2; i++) {
      this.settle()
      this.run(GRACE + 100)
    }
    // A peer that was behind a slow link gets a longer grace period.
    const waits = [...this.views].flatMap(([node, { roster }]) =>
      node.running ? [...roster.leaving.values()].map((at) => at - node.real.time.now() + 1) : []
    )
    this.run(Math.max(0, ...waits))
  }

  /** The sets of nodes that can reach each other, with their links. */
  parts() {
    const parts = new Map(this.nodes.filter((node) => node.running).map((node) => [node, { nodes: [node], links: [] }]))
    for (const link of this.links.filter((link) => !link.closed)) {
      const [a, b] = [parts.get(link.a), parts.get(link.b)]
      a.links.push(link)
      if (a === b) continue
      a.nodes.push(...b.nodes)
      a.links.push(...b.links)
      for (const node of b.nodes) parts.set(node, a)
    }
    return [...new Set(parts.values())]
  }

  /** Every roster has the members, states, topics and graph of its own part of the room. */
  expectTruth() {
    for (const { nodes, links } of this.parts()) {
      const peers = nodes.filter((node) => !node.isRelay).map((node) => ({ id: node.id, ...this.said.get(node) }))
      const joined = (topic) => peers.filter(({ topics }) => topics?.includes(topic)).map(({ id }) => id)
      const truth = {
        peers: peers.map(({ id, state, topics = [] }) => JSON.stringify([id, state, topics])).sort(),
        topics: [...new Set(peers.flatMap(({ topics = [] }) => topics))].map((t) => topicLine(t, joined(t))).sort(),
        nodes: nodes.map(({ id, isRelay }) => `${id} ${isRelay}`).sort(),
        edges: [...new Set(links.map(({ a, b }) => edgeKey(a.id, b.id)))].sort()
      }
      for (const node of nodes.filter((node) => this.views.has(node))) {
        const { roster } = this.views.get(node)
        expect(node.events.filter(({ reason }) => reason === "invalid")).toEqual([])
        const mesh = roster.mesh()
        const view = {
          peers: [...roster.peers.values()].map(({ id, state, topics }) => JSON.stringify([id, state, topics])).sort(),
          topics: roster
            .topics()
            .map(({ topic, members }) => topicLine(topic, members))
            .sort(),
          nodes: mesh.nodes.map(({ key, attributes }) => `${key} ${attributes.relay}`).sort(),
          edges: mesh.edges.map(({ key }) => key).sort()
        }
        expect(view, `at ${this.now} ms, node ${this.nodes.indexOf(node)}`).toEqual(truth)
      }
    }
  }
}
