import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { makeFolder } from "../harness/Disk.js"
import { type Host, startHost } from "../harness/Host.js"

/** Makes a new database. The function that it gives starts the contender's server on it, in a process of its own. */
export const newDatabase = (contender: string): (() => Promise<Host<string>>) => {
  const file = join(makeFolder(), "documents.db")
  return () => startHost("documents", contender, file)
}

/**
 * Ends a server whose clients have all left, once it has had 300 ms with little to do. Hocuspocus writes a document
 * when its last client leaves. The next server is checked to have every document in full.
 */
export const stopWhenIdle = async (host: Host<string>): Promise<void> => {
  for (let before = Number.NEGATIVE_INFINITY; ; await sleep(300)) {
    const now = await host.cpuMicros()
    if (now - before < 15_000) return host.kill()
    before = now
  }
}
