/** The stores fill for their retention of 2 minutes, and the restarts take a little longer to reach a steady state. */
export const WARM_UP_SECONDS = 180
/** Restarts empty stores and so move the total by a few percent either way. */
export const MAX_GROWTH = 0.05

export interface Sample {
  readonly seconds: number
  readonly mebibytes: number
}

/** The heap and the memory outside it that buffers hold, in MiB. The second collection frees what the first let go. */
export const measure = (collect: () => void): number => {
  collect()
  collect()
  const { heapUsed, external } = process.memoryUsage()
  return (heapUsed + external) / 2 ** 20
}

const mean = (values: ReadonlyArray<number>): number => values.reduce((sum, value) => sum + value, 0) / values.length

/** The means of the first and last third of the samples after the warm-up, if there are enough to tell. */
export const trendOf = (
  samples: ReadonlyArray<Sample>
): { early: number; late: number; least: number; most: number } | undefined => {
  const values = samples.filter(({ seconds }) => seconds >= WARM_UP_SECONDS).map(({ mebibytes }) => mebibytes)
  const third = Math.floor(values.length / 3)
  if (third < 2) return undefined
  const [early, late] = [mean(values.slice(0, third)), mean(values.slice(-third))]
  return { early, late, least: Math.min(...values), most: Math.max(...values) }
}
