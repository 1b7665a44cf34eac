/**
 * Three clients append, edit and remove without a pause, while one fault after another strikes. Clients, relays and
 * databases are real processes. The seed decides the calls and the faults, and the machine decides the timing.
 *
 * A round has each fault once. JOURNAL_ROUNDS sets the number of rounds, and JOURNAL_SEED the seed.
 */
import { chownSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs"
import { join as path } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { join } from "@floodmesh/client"
import { describe, expect, it, onTestFinished } from "vitest"
import { scoped } from "../../packages/client/test/Rooms.js"
import { freshFolder } from "../../packages/database/test/Files.js"
import {
  describeWithPgBouncer,
  describeWithPostgres,
  type Postgres,
  query
} from "../../packages/database/test/Postgres.js"
import { proxy } from "../../packages/transport-ws/test/Proxy.js"
import { makeDisk } from "./Disk.js"
import { type Call, type Change, checkHistory, View } from "./JournalHistory.js"
import { forked, isRunning, kill, prepareRelay, until } from "./JournalRelay.js"
import { cannotRun } from "./Needs.js"

const ROUNDS = Number(process.env.JOURNAL_ROUNDS ?? 1)
const SEED = Number(process.env.JOURNAL_SEED ?? 1)
const timeout = 300_000 * ROUNDS
/** The most calls that a client has unanswered. */
const WINDOW = 12
/** `entries` holds 10,000, and the check needs all of them in it. Past this many, the clients only edit. */
const MAX_ENTRIES = 9000

/** Whole numbers below a limit, from a linear congruential generator. */
const seeded = (seed: number) => (limit: number) => {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0
  return Math.floor((seed / 2 ** 32) * limit)
}

/** A client process, with the record of all its runs. It reaches the relays through `lines`. */
const makeMember = (name: string, lines, calls: Array<Call>, random: (limit: number) => number) => {
  const folder = freshFolder()
  const view = new View(name)
  const unanswered = new Set<Call>()
  let editable: Array<string> = []
  let appends = 0

  const heard = ({ answer, change, list, status }) => {
    if (answer) {
      calls[answer.call].answer = answer
      unanswered.delete(calls[answer.call])
      self.answers++
    }
    if (change?._tag === "Reset" || status?.resets > 0) view.faults.add("a reset")
    else if (change) view.changes.push(change)
    if (status?.state === "failed") view.faults.add(status.reason)
    if (list) view.listed(list)
  }
  const start = () => {
    const urls = lines.map(({ url }) => `${url}/lobby`)
    const run = forked("journal-member.mjs", JSON.stringify({ urls, folder, after: view.changes.at(-1)?.cursor }))
    run.child.on("message", heard).on("exit", (code) => code === null || view.faults.add(`it ended: ${run.log()}`))
    view.list = []
    return run.child
  }
  const drafts = () => readdirSync(folder).filter((file) => /%2Fdraft%2F.*\.value$/.test(file))

  const self = {
    view,
    lines,
    unanswered,
    drafts,
    answers: 0,
    child: start(),
    /** Makes one random call. It picks among the latest entries, which are often still pending. */
    act: () => {
      if (unanswered.size >= WINDOW || !isRunning(self.child)) return
      const [dice, back, size] = [random(10), random(8), random(1500)]
      const target = editable.at(-1 - back)
      const isFull = appends >= MAX_ENTRIES / 3
      const action = target === undefined || (dice < 6 && !isFull) ? "append" : dice < 9 || isFull ? "edit" : "remove"
      const id = action === "append" ? `${name}-${++appends}` : target
      if (action === "append") editable.push(id)
      if (action === "remove") editable = editable.filter((other) => other !== id)
      const call: Call = { call: calls.length, by: name, action, id }
      calls.push(call)
      unanswered.add(call)
      self.child.send({ ...call, padding: "x".repeat(size) }, () => {})
    },
    /** Kills the process and starts another on the same storage. It gives the number of calls that were left in that. */
    crash: async () => {
      await kill(self.child.off("message", heard))
      const saved = drafts().map((file) => readFileSync(path(folder, file), "latin1"))
      for (const call of unanswered) {
        call.orphan = saved.some((draft) => draft.includes(`{"call":${call.call},`)) ? "saved" : "unknown"
        if (call.action === "append" && call.orphan === "unknown") editable = editable.filter((id) => id !== call.id)
      }
      unanswered.clear()
      self.child = start()
      return saved.length
    }
  }
  return self
}

const runHistory = async (location: string, disk: ReturnType<typeof makeDisk>, postgres?: Postgres) => {
  const random = seeded(SEED)
  const pick = <A>(among: ReadonlyArray<A>) => among[random(among.length)]
  const relays = await Promise.all(Array.from({ length: postgres ? 2 : 1 }, () => prepareRelay()(location)))
  let spare = prepareRelay()
  const lineTo = (relay) => scoped(proxy(relay.port))
  const calls: Array<Call> = []
  const members = [
    makeMember("ada", await Promise.all(relays.map(lineTo)), calls, seeded(random(2 ** 32))),
    makeMember("bob", [await lineTo(relays[0])], calls, seeded(random(2 ** 32))),
    makeMember("cy", [await lineTo(relays.at(-1))], calls, seeded(random(2 ** 32)))
  ]
  const [, bob] = members
  const traffic = setInterval(() => members.map(({ act }) => act()), 20)
  onTestFinished(() => clearInterval(traffic))

  const answers = (among) => among.reduce((sum, member) => sum + member.answers, 0)
  const progress = (among, count: number) => {
    const goal = answers(among) + count
    return until(() => expect(answers(among), "answered calls").toBeGreaterThanOrEqual(goal))
  }
  /** Waits until a member is being answered, and leaves it with calls under way. */
  const busy = async (member) => {
    await progress([member], 1)
    for (let n = 0; n < WINDOW; n++) member.act()
    return member
  }
  /** A relay logs only the first failure of an outage, so a fault that looks for one first waits for this. */
  const allAnswered = () => Promise.all(members.map((member) => progress([member], 1)))
  const others = (member) => members.filter((other) => other !== member)
  const cut = (member) => member.lines.map((line) => line.cut())
  const logs = () => relays.map(({ log }) => log()).join("")
  const countIn = (pattern: RegExp) => logs().match(pattern)?.length ?? 0

  // The relay kills itself, in a transaction that changes something. A fault that misses the traffic never ends.
  const killRelay = (die: string) => async () => {
    const [{ target }] = pick(members.slice(1)).lines
    const place = relays.findIndex(({ port }) => port === target)
    const { child, port } = relays[place]
    child.send({ die })
    await until(() => expect(child.signalCode).toBe("SIGKILL"))
    const lines = members.flatMap(({ lines }) => lines).filter(({ target }) => target === port)
    for (const line of lines) Object.assign(line, { target: undefined }).cut()
    const relay = await spare(location)
    spare = prepareRelay()
    relays[place] = relay
    for (const line of lines) line.target = relay.port
  }
  const outage = (begin: () => Promise<void>) => async () => {
    await allAnswered()
    const failures = countIn(/The database failed/g)
    await busy(pick(members))
    await begin()
    await until(() => expect(countIn(/The database failed/g)).toBeGreaterThan(failures))
    await postgres.start()
  }

  const faults = {
    "a link cut with answers on their way": async () => {
      const member = await busy(pick(members))
      for (const line of member.lines) line.deafen()
      const hasTakenEffect = ({ call, action, id }: Call) =>
        others(member).some(({ view }) =>
          view.changes.some(
            ({ entry }) => entry.id === id && (action === "remove" ? !("call" in entry) : entry.call === call)
          )
        )
      await until(() => expect([...member.unanswered].some(hasTakenEffect)).toBe(true))
      cut(member)
    },
    "a client moved to another link": async () => {
      await busy(bob)
      // The other relay, if there are two.
      bob.lines[0].target = (relays.find(({ port }) => port !== bob.lines[0].target) ?? relays[0]).port
      cut(bob)
    },
    "a client asleep": async () => {
      const member = await busy(pick(members))
      member.child.kill("SIGSTOP")
      await progress(others(member), 30)
      expect(member.unanswered.size).toBeGreaterThan(0)
      if (random(2)) cut(member)
      member.child.kill("SIGCONT")
    },
    "a client crashed with drafts": async () => {
      const member = pick(members)
      for (let left = 0, tries = 0; left === 0; tries++) {
        expect(tries, "crashes that left no draft").toBeLessThan(10)
        await busy(member)
        await sleep(random(20))
        await until(() => expect(member.drafts()).not.toEqual([]))
        left = await member.crash()
      }
    },
    "a relay killed before a commit": killRelay("before"),
    "a relay killed during a commit": killRelay("during"),
    "a relay killed after a commit": killRelay("after"),
    ...(disk.canFill && {
      "a full disk": async () => {
        const pattern = /The database failed \(write\).*(disk is full|No space left)/g
        await allAnswered()
        const failures = countIn(pattern)
        await until(() => {
          disk.fill()
          expect(countIn(pattern)).toBeGreaterThan(failures)
        })
        disk.free()
      }
    }),
    ...(postgres && { "Postgres restarted": outage(postgres.stop), "Postgres killed": outage(postgres.crash) })
  }

  for (let round = 0; round < ROUNDS; round++) {
    for (const left = Object.keys(faults); left.length > 0; ) {
      const [name] = left.splice(random(left.length), 1)
      const began = Date.now()
      await progress(members, 10 + random(20))
        .then(faults[name])
        .catch((cause) => {
          const seen = members.flatMap(({ view }) => [...view.faults])
          throw new Error(`Stuck at "${name}" in round ${round}. ${seen}\n${logs().slice(-3000)}`, { cause })
        })
      if (process.env.JOURNAL_ROUNDS) console.log(`${name}: ${Date.now() - began} ms`)
    }
  }

  // A member's last call comes after all that its storage held, so once that is answered the journal is at rest.
  await allAnswered()
  clearInterval(traffic)
  await until(() => expect(members.flatMap(({ unanswered }) => [...unanswered])).toEqual([]))
  const room = join(relays[0].url)
  onTestFinished(room.close)
  const chat = room.journal("chat", { latest: 0 })
  calls.push({ call: calls.length, by: "the test", action: "append", id: "end" })
  await chat.append({ call: calls.length - 1 }, { id: "end" })
  const truth: Array<Change> = []
  for await (const { _tag, entry, cursor } of chat.read()) {
    truth.push({ _tag, entry: { ...entry, call: entry.data?.call }, cursor })
    if (entry.id === "end") break
  }
  const hasEnded = ({ view }) => view.changes.at(-1).entry.id === "end" && view.list.at(-1)?.id === "end"
  // If a member never gets there, the check says more about it than a timeout would.
  await until(() => expect(members.every(hasEnded)).toBe(true)).catch(() => {})
  checkHistory(
    calls,
    members.map(({ view }) => view),
    truth
  )
  await until(() => expect(members.flatMap(({ drafts }) => drafts())).toEqual([]))

  const count = (action: string) => calls.filter((call) => call.action === action && call.answer).length
  const [append, edit, remove] = ["append", "edit", "remove"].map(count)
  expect(Math.min(append, edit, remove)).toBeGreaterThan(5)
  const orphans = calls.filter(({ orphan }) => orphan === "saved").length
  const struck = ROUNDS * Object.keys(faults).length
  console.log(
    `Seed ${SEED}: ${struck} faults, ${append} appends, ${edit} edits, ${remove} removals, ${orphans} drafts taken over`
  )
}

const freshDisk = () => {
  const disk = makeDisk()
  onTestFinished(disk.remove)
  return disk
}

/** The database's tables go into a tablespace on the small disk. Postgres keeps its log elsewhere. */
const runOnPostgres = async (postgres: Postgres, through = (url: string) => url) => {
  const disk = freshDisk()
  const admin = await postgres.freshUrl()
  const [{ data_directory }] = await query(admin, "show data_directory")
  const { uid, gid } = statSync(data_directory)
  const [name, tables] = [`on_disk_${admin.split("/").at(-1)}`, path(disk.folder, "tables")]
  mkdirSync(tables)
  for (const folder of [disk.folder, tables]) chownSync(folder, uid, gid)
  await query(admin, `create tablespace ${name} location '${tables}'`)
  await query(admin, `create database ${name} tablespace ${name}`)
  onTestFinished(async () => {
    await postgres.start()
    await query(admin, `drop database ${name} with (force)`)
    await query(admin, `drop tablespace ${name}`)
  })
  await runHistory(through(admin.replace(/\w+$/, name)), disk, postgres)
}

const PROMISE = "no acknowledged entry is lost, and all readers see the same entries in the same order"

describe("one relay on SQLite", () => {
  const trial = makeDisk()
  trial.remove()
  if (!trial.canFill) cannotRun("a full disk", "a tmpfs", "Mounting a tmpfs needs root on Linux.")

  it(PROMISE, { timeout }, () => {
    const disk = freshDisk()
    return runHistory(path(disk.folder, "chat.db"), disk)
  })
})

describeWithPostgres("two relays on Postgres", (postgres) => {
  describe("directly", () => it(PROMISE, { timeout }, () => runOnPostgres(postgres())))
  describeWithPgBouncer("through PgBouncer", postgres, (through) =>
    it(PROMISE, { timeout }, () => runOnPostgres(postgres(), through))
  )
})
