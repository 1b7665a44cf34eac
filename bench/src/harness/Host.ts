import { fork } from "node:child_process"
import { once } from "node:events"
import type { Memory } from "./Usage.js"

/** A relay in a process of its own, so that its costs can be told from its clients'. */
export interface Host<Address> {
  /** What the contender's `serve` gave. */
  readonly address: Address
  readonly memory: () => Promise<Memory>
  readonly cpuMicros: () => Promise<number>
  readonly kill: () => void
}

export const startHost = async <Address>(
  part: string,
  contender: string,
  ...rest: Array<string>
): Promise<Host<Address>> => {
  const child = fork(new URL("serve.js", import.meta.url), [part, contender, ...rest], {
    execArgv: [...process.execArgv, "--expose-gc"]
  })
  child.on("exit", () => child.killed || process.exit(1))
  const answer = async <A>(): Promise<A> => (await once(child, "message"))[0]
  const ask = <A>(question: "memory" | "cpu"): Promise<A> => {
    child.send(question)
    return answer()
  }
  return {
    address: await answer(),
    memory: () => ask("memory"),
    cpuMicros: () => ask("cpu"),
    kill: () => child.kill("SIGKILL")
  }
}
