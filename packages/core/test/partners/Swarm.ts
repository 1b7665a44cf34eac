/** The partner rule on simulated nodes, with a directory of candidates that stands in for a DHT. */
import { type Partner, PartnerRule, TICK } from "../../src/partners/Rule.js"
import { Simulator } from "../simulator/Simulator.js"

export class Swarm extends Simulator {
  /** By address. The dead stay listed, as they do on a DHT. */
  members = new Map()
  dials = []
  /** Whether two members can reach, and find, each other. */
  canReach = (_a, _b) => true
  mostLinks = 0

  constructor(
    options = {},
    readonly degree = 4
  ) {
    super(options)
  }

  join(side = 0) {
    const node = this.add()
    const member = { node, side, links: new Map(), part: new Set([node.id]), ticks: 0 }
    member.rule = new PartnerRule(node.id, this.degree, () => this.random.next(), {
      dial: (partner) => this.dial(member, partner),
      drop: (partner) => this.unlink(member.links.get(partner), 0)
    })
    this.members.set(node.id, member)
    return member
  }

  get alive() {
    return [...this.members.values()].filter(({ node }) => node.running)
  }

  /** Its partners notice after 7.5 s. */
  kill(member) {
    member.node.machine.isOn = false
    for (const link of [...member.links.values()]) this.unlink(link, 7500)
  }

  /** The sets of addresses that are linked up. A member that died counts until its partners notice. */
  parts() {
    const parts = []
    const done = new Set()
    for (const member of this.alive) {
      if (done.has(member)) continue
      const reached = new Set([member])
      for (const { links, node } of reached) {
        for (const { address } of node.running ? links.keys() : []) reached.add(this.members.get(address))
      }
      const part = new Set([...reached].map(({ node }) => node.id))
      for (const other of reached) done.add(Object.assign(other, { part }))
      parts.push(part)
    }
    return parts
  }

  /** Each tick sees the parts as they were at the tick before, and every tenth looks up 20 candidates. */
  pass(millis: number, each = () => {}) {
    for (let left = millis; left > 0; left -= TICK) {
      const all = [...this.members.values()]
      for (const member of this.alive) {
        for (let i = member.ticks++ % 10 === 0 ? 20 : 0; i > 0; i--) {
          const other = this.random.pick(all)
          if (this.canReach(member, other)) member.rule.learn(other.node.id, this.now)
        }
        member.rule.tick({ part: member.part, isAlone: member.links.size === 0 }, this.now)
      }
      this.parts()
      each()
      this.run(TICK)
    }
  }

  private dial(from, ours: Partner) {
    const to = this.members.get(ours.address)
    const delay = this.random.between(10, 50)
    this.dials.push({ from, to, at: this.now })
    if (!to.node.running || !this.canReach(from, to)) return
    this.agenda.after(delay, () => {
      const theirs = to.node.running && to.rule.accept(from.node.id, this.now)
      this.agenda.after(delay, () => {
        const stands = theirs && to.rule.partners.get(from.node.id) === theirs && to.node.running && from.node.running
        if (!stands || !from.rule.place(ours, this.now)) {
          from.rule.ended(ours, false, this.now)
          if (theirs) to.rule.ended(theirs, false, this.now)
          return
        }
        const link = {
          wire: this.connect(from.node, to.node, delay),
          ends: [
            [from, ours],
            [to, theirs]
          ]
        }
        for (const [member, partner] of link.ends) {
          partner.open = true
          this.mostLinks = Math.max(this.mostLinks, member.links.set(partner, link).size)
        }
      })
    })
  }

  private unlink(link, noticedAfter: number) {
    if (link === undefined) return
    const notice = () => {
      for (const [member, partner] of link.ends) {
        member.links.delete(partner)
        member.rule.ended(partner, false, this.now)
      }
    }
    if (!link.wire.closed) link.wire.cut(noticedAfter)
    if (noticedAfter === 0) notice()
    else this.agenda.after(noticedAfter, notice)
  }
}
