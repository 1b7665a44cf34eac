/** What one child measured, by name. */
export type Figures = Readonly<Record<string, number>>

/** The median of a figure over the rounds, or NaN if that contender did not run. */
export type Median = (contender: string, figure: string) => number

/** A number worked out from the medians, and its bound if it has one. */
export interface Target {
  readonly name: string
  readonly value: number
  readonly atLeast?: number
  readonly atMost?: number
}

/** One benchmark. Its folder has a `child.js`, which takes a contender's name and prints its figures. */
export interface Part {
  readonly title: string
  readonly contenders: ReadonlyArray<string>
  /** How many rounds it gets without `--rounds`. */
  readonly rounds: number
  /** For a part that mostly waits: its contenders run at the same time. */
  readonly together?: boolean
  /** The contenders that take so long to set up that they run in the first round only. They repeat their own timings. */
  readonly once?: ReadonlyArray<string>
  /** The contenders that run only if `--only` names them. */
  readonly onRequest?: ReadonlyArray<string>
  /** The name of a part that runs after this one, whenever this one is asked for. */
  readonly sequel?: string
  readonly targets: (median: Median) => ReadonlyArray<Target>
}
