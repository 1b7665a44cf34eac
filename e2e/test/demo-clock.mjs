/** Lets a test skip time. Preloaded into the demo's server, it puts the clocks forward at each SIGUSR2. */

/** Longer than the two minutes for which a room keeps its messages. */
export const SKIP_MILLIS = 180_000

/** Puts the date and the monotonic clock forward, in Node or in a page. */
export const skipAhead = (millis) => {
  for (const clock of [Date, performance]) {
    const now = clock.now.bind(clock)
    clock.now = () => now() + millis
  }
}

if (process.execArgv.includes(import.meta.url)) {
  process.on("SIGUSR2", () => {
    const nanos = process.hrtime.bigint
    process.hrtime.bigint = () => nanos() + BigInt(SKIP_MILLIS) * 1_000_000n
    skipAhead(SKIP_MILLIS)
    console.log("skipped")
  })
}
