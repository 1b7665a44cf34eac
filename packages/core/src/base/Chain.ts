/** An item's place in a `Chain`. Keep it to take the item out again. */
export interface Place<A> {
  item: A
  older: Place<A> | undefined
  newer: Place<A> | undefined
}

/**
 * A doubly linked list, used as a queue from which any item can be removed in constant time. It has no size limit of
 * its own: the code that uses it must enforce one.
 */
export class Chain<A> {
  private first: Place<A> | undefined
  private last: Place<A> | undefined

  get oldest(): A | undefined {
    return this.first?.item
  }

  push(item: A): Place<A> {
    return this.append({ item, older: undefined, newer: undefined })
  }

  moveToEnd(place: Place<A>): void {
    if (place === this.last) return
    this.remove(place)
    this.append(place)
  }

  remove({ older, newer }: Place<A>): void {
    if (older === undefined) this.first = newer
    else older.newer = newer
    if (newer === undefined) this.last = older
    else newer.older = older
  }

  private append(place: Place<A>): Place<A> {
    place.older = this.last
    place.newer = undefined
    if (this.last === undefined) this.first = place
    else this.last.newer = place
    this.last = place
    return place
  }
}
