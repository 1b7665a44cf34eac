import type { Join } from "./Contender.js"

export const MEMBERS = 16
/** Between two moves of one member. */
const EVERY_MILLIS = 50

/** Seats so many members, who each move 20 times a second, evenly spread. Gives how many moves they have heard so far. */
export const fillRoom = async (join: Join, url: string, count: number): Promise<() => number> => {
  let heard = 0
  const movers: Array<Awaited<ReturnType<Join>>> = []
  while (movers.length < count) movers.push(await join(url, () => heard++))
  for (const [i, move] of movers.entries()) {
    const start = performance.now() + (i * EVERY_MILLIS) / count
    const step = (n: number): void => {
      move({ name: `member ${i}`, x: n, y: 2 * n })
      setTimeout(step, start + (n + 1) * EVERY_MILLIS - performance.now(), n + 1)
    }
    step(0)
  }
  return () => heard
}
