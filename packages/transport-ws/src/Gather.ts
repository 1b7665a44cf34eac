/**
 * Node runs pending fibers after each socket's data, so a node would take a turn per frame. Holding frames until every
 * ready socket has been read gives it one turn for all, in which it also sees who already has a packet. This is no
 * timer: it adds no delay to an idle process. A browser has no such moment, and hands frames over as they come.
 */
const atEndOfPoll: ((task: () => void) => unknown) | undefined = globalThis.setImmediate

/** At most what one poll of the sockets has read. */
let waiting: Array<() => void> = []

/** Runs what is waiting now, as must happen before a link is reported closed. */
export const handOver = (): void => {
  const tasks = waiting
  waiting = []
  for (const task of tasks) task()
}

export const gather = (task: () => void): void => {
  if (atEndOfPoll === undefined) task()
  else if (waiting.push(task) === 1) atEndOfPoll(handOver)
}
