/** `FLOODMESH_SEEDS=100-199` runs those seeds, at every size, in place of the usual ones. */
import { expect, it } from "vitest"
import { SimRoom } from "./SimRoom.js"

const churn = (seed, size, steps) => {
  const room = new SimRoom({ seed })
  const { random } = room
  const chance = (p) => random.next() < p
  const running = () => room.nodes.filter((node) => node.running)
  const open = () => room.links.filter((link) => !link.closed)
  const slowest = random.pick([5, 50, 400])
  const notice = () => random.pick([0, random.between(0, 200), random.between(0, 7500)])
  const connect = (a, b) => a !== b && a.running && b.running && room.connect(a, b, random.between(1, slowest))
  const speak = (node) => {
    if (node.isRelay) return
    if (chance(0.8)) room.say(node, { state: { at: room.now, n: random.between(0, 999) } })
    if (chance(0.4)) room.say(node, { topics: ["#a", "#b", "#c"].filter(() => chance(0.5)) })
  }
  // A node with no roster and one link does not follow the records, and yet must be seen.
  const enter = (node) => {
    if (chance(0.7)) room.watch(node)
    speak(node)
    for (let links = random.pick([1, 1, 2]); links > 0; links--) connect(node, random.pick(running()))
  }
  const join = () => enter(room.add({ relay: chance(0.15) }))
  const someone = (act) => () => running().length > 2 && act(random.pick(running()))
  const someLink = (act) => () => open().length > 0 && act(random.pick(open()))
  const severed = []
  const cut = (link) => {
    link.cut(notice(), notice())
    severed.push(link)
  }
  const heal = () => {
    for (const { a, b } of severed.splice(0)) connect(a, b)
  }
  const restart = () => {
    const node = random.pick(room.nodes)
    if (node.running) room.crash(node, notice())
    enter(room.restart(node))
  }
  const split = () => {
    const side = new Set([random.pick(running())])
    const wanted = random.between(1, running().length >> 1)
    for (const node of side) for (const link of room.linksOf(node)) if (side.size < wanted) side.add(link.from(node).to)
    for (const link of open()) if (side.has(link.a) !== side.has(link.b)) cut(link)
  }
  const actions = [
    () => room.nodes.length < size && join(),
    restart,
    restart,
    split,
    heal,
    someLink(cut),
    someLink(({ a, b }) => connect(a, b)),
    someLink(({ directions }) => {
      const direction = random.pick(directions)
      direction.pause()
      room.agenda.after(random.between(1, 3000), () => direction.resume())
    }),
    someone((node) => room.crash(node, notice())),
    someone((node) => room.stop(node)),
    someone((node) => connect(node, random.pick(running()))),
    someone((node) => room.views.has(node) || room.watch(node)),
    someone(speak),
    someone(speak)
  ]
  const check = () => {
    room.quiet()
    room.expectTruth()
  }

  while (room.nodes.length < size * 0.8) join()
  for (let step = 0; step < steps; step++) {
    random.pick(actions)()
    // The long waits end about when unreachable nodes are forgotten.
    room.run(chance(0.08) ? random.between(29_000, 30_500) : random.between(0, random.pick([0, slowest, 2000])))
    if (chance(0.03)) check()
  }
  check()
  const [first, ...others] = room.parts()
  for (const { nodes } of others) connect(random.pick(nodes), random.pick(first.nodes))
  check()
  room.run(31_000)
  room.expectTruth()
  for (const node of running()) {
    expect(node.router.records.graph.tables.size).toBeLessThanOrEqual(running().length)
    expect(new Set(node.events.map(({ _tag }) => _tag))).not.toContain("IdentityConflict")
  }
}

/** Declares a test for each size of room, which runs the seeds from 1 to `seeds`. */
export const testChurn = (rooms: Array<{ size: number; steps: number; seeds: number }>) =>
  it.each(rooms)(
    "after joins, crashes, restarts, splits and heals among up to $size nodes, every roster is the truth",
    async ({ size, steps, seeds }) => {
      const [first, last = first] = process.env.FLOODMESH_SEEDS?.split("-").map(Number) ?? [1, seeds]
      for (let seed = first; seed <= last; seed++) {
        // Lets the test runner hear from this worker.
        await new Promise(setImmediate)
        try {
          churn(seed, size, steps)
        } catch (error) {
          error.message = `FLOODMESH_SEEDS=${seed}: ${error.message}`
          throw error
        }
      }
    },
    process.env.FLOODMESH_SEEDS ? 0 : 600_000
  )
