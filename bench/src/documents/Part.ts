import type { Part, Target } from "../harness/Part.js"
import type { Contender } from "./Contender.js"

/** Loaded on demand, so that a process holds the code of one contender only. */
export const CONTENDERS: Readonly<Record<string, () => Promise<Contender>>> = {
  floodmesh: async () => (await import("./Floodmesh.js")).floodmesh,
  hocuspocus: async () => (await import("./Hocuspocus.js")).hocuspocus({}),
  "hocuspocus-no-debounce": async () => (await import("./Hocuspocus.js")).hocuspocus({ debounce: 0 })
}

export const documents: Part = {
  title: `Stored Yjs documents. Each server has its own process and SQLite file, with the same library, and syncs every
commit. Open: a small document (1,000 keystrokes) and a large one (100,000) are typed through the server. The writer
comes back 8 times to type more, and after each visit newcomers are timed from dialling until synced. Memory: a
restarted server has 1,000 documents of 5,000 keystrokes open, each by one client. Heap is the main thread's, with
buffers, after a collection. Lost: the server is killed while 10 people type. An edit counts as saved once its provider
has no unsynced changes. Hocuspocus says that when it has the edit in memory, and writes later; "hocuspocus-no-debounce"
writes at once, and is only killed.`,
  contenders: Object.keys(CONTENDERS),
  rounds: 1,
  once: Object.keys(CONTENDERS),
  targets: (median) => {
    const toRival = (figure: string, atMost: number): Target => ({
      name: `${figure}: floodmesh / hocuspocus`,
      value: median("floodmesh", figure) / median("hocuspocus", figure),
      atMost
    })
    return [
      toRival("open small ms", 1.5),
      toRival("open large ms", 1.5),
      toRival("heap MB", 1),
      toRival("RSS MB", 1),
      { name: "edits lost: floodmesh", value: median("floodmesh", "edits lost"), atMost: 0 }
    ]
  }
}
