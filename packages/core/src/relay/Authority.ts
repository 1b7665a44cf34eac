/**
 * Signs a relay's grants, and carries out kicks. A grant is a signed statement that tells the room which user a node
 * belongs to and what the node may publish.
 *
 * To kick a user, a relay floods a signed ban through the room. Each relay that receives the ban revokes the user's
 * earlier grants, and from then on refuses the logins for which those grants were issued. If a relay knows of logins
 * that the ban did not list, it floods their hashes in a further ban. If the relay has a database, `StoredKicks.ts`
 * saves the kicks there.
 */
import { hmac } from "@noble/hashes/hmac.js"
import { sha256 } from "@noble/hashes/sha2.js"
import { Malformed } from "../base/Errors.js"
import { after, type Eventually } from "../base/Eventually.js"
import { Lru } from "../base/Lru.js"
import { type KeyPair, keyPair } from "../crypto/Ed25519.js"
import { randomBytes } from "../crypto/Platform.js"
import { deriveKey } from "../crypto/Secret.js"
import type { KickRow } from "../database/Database.js"
import type { Linking, Membership, Running } from "../node/Node.js"
import { fromHex, toHex, utf8 } from "../wire/Bytes.js"
import { decodeGrant, type Grant, signedText } from "../wire/Grant.js"
import { Terms } from "../wire/Proto.js"

/** The parts of a node that a relay uses to issue and revoke grants, its signed proofs of login. */
export type GrantingNode = Running & Membership & Linking

/**
 * The longest that a grant (a relay's signed proof of a login) is valid, in milliseconds. Members therefore need to
 * remember a kick for only this long. If a login is valid for longer, the relay renews its grant before it expires.
 */
export const LEASE = 3_600_000
/** How many logins, and how many kicked users, a relay remembers over all its rooms. */
export const MEMORY = 100_000
export const LOGINS_PER_BAN = 256

interface Login {
  readonly who: string
  readonly hash: Uint8Array
  readonly at: number
}

export class Authority {
  /**
   * Called when this relay learns of a kick, or of more logins that a kick covers, so that the news can be saved in the
   * database. It is not called for what was read from the database.
   */
  onKick: ((kick: KickRow) => void) | undefined
  private readonly hashKey: Uint8Array
  /**
   * The logins that clients have used, keyed by room and login hash, so that they can be refused if their user is
   * kicked. In each value, `who` is the room and user, and `at` is the date on which the login was first accepted.
   */
  private readonly used = new Lru<string, Login>()
  /** The logins that clients have used, grouped by room and user, so that a kick need not search every login. */
  private readonly usedBy = new Map<string, Set<Login>>()
  private readonly refused = new Lru<string, true>(MEMORY)
  /** The date of each user's latest kick, keyed by room and user. */
  private readonly bans = new Lru<string, number>(MEMORY)
  /** The date of each room's latest kick. */
  private readonly kicks = new Lru<string, number>(MEMORY)

  /**
   * Makes the object that signs a relay's grants (proofs of login) and carries out its kicks. The signing key is
   * derived from `secret`, so relays with the same `secret` accept each other's grants. `guards` says whether the relay
   * requires logins. Relays with the same `hashSecret` give a login the same hash.
   */
  static make(
    secret: Uint8Array,
    guards: boolean,
    date: () => number,
    hashSecret: Uint8Array = secret
  ): Eventually<Authority> {
    return after(keyPair(deriveKey(secret, "grants")), (key) => new Authority(key, hashSecret, guards, date))
  }

  private constructor(
    readonly key: KeyPair,
    hashSecret: Uint8Array,
    readonly guards: boolean,
    readonly date: () => number
  ) {
    this.hashKey = deriveKey(hashSecret, "logins")
  }

  /**
   * Makes a room's node trust the key with which this relay signs grants (proofs of login). If the relay requires
   * logins, the call also starts enforcing kicks in the room, and issues a grant to the relay itself. That grant tells
   * members that the relay's messages come from the app's server.
   */
  serve(node: GrantingNode): Eventually<void> {
    node.grants.trust(toHex(this.key.publicKey), this.guards)
    if (!this.guards) return
    node.grants.listeners.add((grant) => (grant.id === "" ? this.enforce(node, grant) : this.review(node, grant)))
    return this.vouchForSelf(node)
  }

  /**
   * Hashes a login so that the signed notices of logins and kicks can refer to it. The hash is keyed, because members
   * see those notices and could otherwise test guesses of the login.
   */
  hash(login: string): Uint8Array {
    // A JWT is hashed without its signature. Anyone who has an ECDSA signature can derive a second valid one. If the
    // hash covered the signature, a kicked user could therefore log in again with the same JWT under a different hash.
    const text = /^eyJ[\w-]*\.[\w-]+(?=\.[^.]*$)/.exec(login)?.[0] ?? login
    return hmac(sha256, this.hashKey, utf8(text)).slice(0, 16)
  }

  /** The date of the latest kick that this relay knows of in a room, whether or not it still holds the room. */
  lastKickIn(room: string): number | undefined {
    return this.kicks.get(room)
  }

  /**
   * Whether a user was kicked from the room so recently that a proof of login signed before the kick could still be
   * valid.
   */
  hasFreshKickIn(room: string): boolean {
    return this.date() < (this.kicks.get(room) ?? Number.NEGATIVE_INFINITY) + LEASE
  }

  refuses(node: Linking, hash: Uint8Array): boolean {
    return this.refused.get(keyIn(node.links.room, toHex(hash))) === true
  }

  /**
   * Issues a grant: a signed proof of a node's login, valid until the node restarts or the grant expires. The new grant
   * must supersede both the node's previous grant and the user's last kick. So it is given a later date than either,
   * even if they came from a relay whose clock is ahead of ours.
   */
  grant(node: GrantingNode, { id, run }: Pick<Running, "id" | "run">, terms: Terms): Eventually<void> {
    const date = this.date()
    const replaced = Math.max(
      node.grants.ofRun(id, run)?.issuedAt ?? -1,
      this.bans.get(keyIn(node.links.room, terms.user)) ?? -1
    )
    const expiresAt = Math.min(terms.expiresAt ?? Number.POSITIVE_INFINITY, date + LEASE)
    return this.issue(node, {
      ...terms,
      id: fromHex(id),
      run: fromHex(run),
      issuedAt: Math.max(date, replaced + 1),
      expiresAt
    })
  }

  /**
   * Issues a grant to the relay itself: a signed statement by which members recognise its messages as the server's.
   * Does nothing while the current grant has at least half of its lifetime left.
   */
  vouchForSelf(node: GrantingNode): Eventually<void> {
    const expiresAt = node.grants.ofRun(node.id, node.run)?.expiresAt ?? 0
    if (expiresAt - this.date() < LEASE / 2) return this.grant(node, node, { server: true })
  }

  /**
   * Kicks a user, which revokes every login that the user has had in the room so far. The kick is dated now, or at the
   * user's latest known login if that is later, since another relay's clock may be ahead of ours. `elsewhere` holds
   * the dates of the user's logins on other relays that `node` has no grants for.
   */
  kick(node: GrantingNode, user: string, elsewhere: ReadonlyArray<number> = []): Eventually<void> {
    const dates = [...node.grants.all()].flatMap(({ terms, issuedAt }) => (terms.user === user ? issuedAt : []))
    const at = dates.concat(elsewhere).reduce((latest, date) => Math.max(latest, date), this.date())
    return this.ban(node, user, at, [])
  }

  /**
   * Applies a kick that was read from the database. `node` is our node in the kick's room, if this relay holds that
   * room.
   */
  adopt({ room, user, at, logins }: KickRow, node: GrantingNode | undefined): void {
    const isLater = this.noteBan(room, user, at)
    const listed = this.refuse(room, logins)
    const unlisted = this.refuse(room, this.loginsUsed(room, user, at))
    if (unlisted.length > 0) this.onKick?.({ room, user, at, logins: unlisted })
    if (node !== undefined && (isLater || listed.length + unlisted.length > 0)) this.reviewAll(node, user)
  }

  private ban(
    node: GrantingNode,
    user: string | undefined,
    issuedAt: number,
    logins: ReadonlyArray<Uint8Array>
  ): Eventually<void> {
    return this.issue(node, { run: randomBytes(8), user, kicked: true, logins, issuedAt, expiresAt: issuedAt + LEASE })
  }

  private enforce(node: GrantingNode, { terms: { user, logins = [] }, issuedAt }: Grant): void {
    const { room } = node.links
    const isLater = this.noteBan(room, user, issuedAt)
    const listed = this.refuse(room, logins.map(toHex))
    const unlisted = this.refuse(room, this.loginsUsed(room, user, issuedAt))
    if (user !== undefined && (isLater || listed.length + unlisted.length > 0)) {
      this.onKick?.({ room, user, at: issuedAt, logins: [...listed, ...unlisted] })
    }
    if (unlisted.length > 0) this.ban(node, user, issuedAt, unlisted.slice(-LOGINS_PER_BAN).map(fromHex))
    this.reviewAll(node, user)
  }

  /**
   * Records the date of a kick. Returns whether this kick is later than every known kick of that user from that room.
   */
  private noteBan(room: string, user: string | undefined, at: number): boolean {
    const known = this.bans.get(keyIn(room, user)) ?? -1
    this.bans.set(keyIn(room, user), Math.max(at, known))
    this.kicks.set(room, Math.max(at, this.kicks.get(room) ?? 0))
    return at > known
  }

  /** The hashes, in hex, of the logins that a user was seen to use in a room up to the date `until`. */
  private loginsUsed(room: string, user: string | undefined, until: number): Array<string> {
    return [...(this.usedBy.get(keyIn(room, user)) ?? [])]
      .filter(({ at }) => at <= until)
      .map(({ hash }) => toHex(hash))
  }

  private reviewAll(node: GrantingNode, user: string | undefined): void {
    for (const grant of [...node.grants.all()])
      if (grant.id !== "" && grant.terms.user === user) this.review(node, grant)
  }

  /**
   * Checks a grant, which is a relay's signed proof of a login. Remembers which login the grant was issued for, and
   * revokes the grant if its user or that login has been kicked.
   */
  private review(node: GrantingNode, { terms, issuedAt }: Grant): void {
    const { user, logins: [hash] = [] } = terms
    if (user === undefined) return
    const { room } = node.links
    const who = keyIn(room, user)
    if (hash && terms.kicked) {
      const logins = this.refuse(room, [toHex(hash)])
      if (logins.length > 0) this.onKick?.({ room, user, at: this.bans.get(who) ?? 0, logins })
    } else if (hash) this.remember(keyIn(room, toHex(hash)), { who, hash: hash.slice(), at: issuedAt })
    const isBanned = issuedAt <= (this.bans.get(who) ?? -1) || (hash !== undefined && this.refuses(node, hash))
    if (isBanned && !terms.kicked) this.issue(node, { ...terms, kicked: true })
  }

  private remember(key: string, seen: Login): void {
    const login = this.used.obtain(key, () => seen)
    this.usedBy.set(login.who, (this.usedBy.get(login.who) ?? new Set<Login>()).add(login))
    const { oldest } = this.used
    if (oldest === undefined || this.used.size <= MEMORY) return
    this.used.delete(oldest.key)
    const theirs = this.usedBy.get(oldest.value.who)
    if (theirs?.delete(oldest.value) && theirs.size === 0) this.usedBy.delete(oldest.value.who)
  }

  /** Refuses the logins with these hashes, in hex, from now on. Returns those that were not refused before. */
  private refuse(room: string, hashes: ReadonlyArray<string>): Array<string> {
    const added = hashes.filter((hash) => this.refused.get(keyIn(room, hash)) === undefined)
    for (const hash of hashes) this.refused.set(keyIn(room, hash), true)
    return added
  }

  private issue(node: GrantingNode, fields: Terms): Eventually<void> {
    const terms = Terms.encode({ ...fields, authority: this.key.publicKey })
    return after(this.key.sign(signedText(node.links.room, terms)), (signature) => {
      const grant = decodeGrant({ terms, signature })
      if (grant instanceof Malformed) throw grant
      node.grants.setDate(this.date(), node.time.now())
      node.grants.add(grant, undefined, node.time.now())
    })
  }
}

const keyIn = (room: string, name: string | undefined): string => JSON.stringify([room, name])
