/** One timeout that several steps share. */
export class Deadline {
  private readonly at: number

  constructor(millis: number) {
    this.at = performance.now() + millis
  }

  /** The milliseconds that remain, or 0. */
  get left(): number {
    return Math.max(0, this.at - performance.now())
  }

  /** Resolves when `step` has succeeded or failed, or when the time is up. The step itself goes on. */
  async limit(step: Promise<unknown>): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined
    const tooLate = new Promise((resolve) => {
      timer = setTimeout(resolve, this.left)
    })
    await Promise.race([tooLate, step]).catch(() => {})
    clearTimeout(timer)
  }
}
