interface Task {
  readonly at: number
  readonly order: number
  readonly run: () => void
  readonly timer: boolean
}

const before = (a: Task, b: Task): boolean => a.at < b.at || (a.at === b.at && a.order < b.order)

/** Virtual time in milliseconds: a binary heap of tasks, which run by time and then in the order of scheduling. */
export class Agenda {
  now = 0
  /** Tasks other than timers. A network with none is quiet. */
  busy = 0
  private readonly heap: Array<Task> = []
  private scheduled = 0

  after(delay: number, run: () => void): void {
    this.busy++
    this.push({ at: this.now + delay, order: this.scheduled++, run, timer: false })
  }

  /** A timer runs when time passes it, but nobody waits for it. */
  timer(at: number, run: () => void): void {
    this.push({ at: Math.max(at, this.now), order: this.scheduled++, run, timer: true })
  }

  /** Runs the next task, unless there is none up to the time `limit`. */
  step(limit: number): boolean {
    const task = this.heap[0]
    if (task === undefined || task.at > limit) return false
    this.removeFirst()
    this.now = task.at
    if (!task.timer) this.busy--
    task.run()
    return true
  }

  private push(task: Task): void {
    const { heap } = this
    let at = heap.length
    while (at > 0) {
      const parent = heap[(at - 1) >> 1]
      if (parent === undefined || before(parent, task)) break
      heap[at] = parent
      at = (at - 1) >> 1
    }
    heap[at] = task
  }

  private removeFirst(): void {
    const { heap } = this
    const task = heap.pop()
    if (task === undefined || heap.length === 0) return
    let at = 0
    for (;;) {
      const left = heap[2 * at + 1]
      const right = heap[2 * at + 2]
      const child = left && right && before(right, left) ? right : left
      if (child === undefined || before(task, child)) break
      heap[at] = child
      at = 2 * at + (child === left ? 1 : 2)
    }
    heap[at] = task
  }
}
