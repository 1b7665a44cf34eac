export interface Person {
  readonly name: string
  readonly typing: boolean
}

export interface Member {
  readonly set: (state: Person) => Promise<void>
  /** The states on its roster now, its own included. */
  readonly roster: () => ReadonlyArray<Person>
}

export interface Contender {
  /** Starts a relay on loopback, and gives its port. */
  readonly serve: () => Promise<number>
  readonly join: (url: string) => Promise<Member>
}
