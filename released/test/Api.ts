/**
 * What the API reports describe, read by the compiler from the declaration files that the reports are made of. It is
 * compared by structure, so comments, order and the names of types that are not exported make no difference.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs"
import { join, posix } from "node:path"
import ts from "typescript"

/**
 * All that a user can reach from a type, by the step that leads there: a `.member`, an `(argument 0)`, a `(result)`,
 * a type argument `<0>`, the variant of a union with some `[Tag]`, or a primitive or literal type such as `: string`.
 */
export interface Shape extends Map<string, Shape> {
  /** There is one for each object type of a union, and one for each overload of a function. */
  forms?: Array<Form>
}

/** The members that an object must have, or the arguments that a call must have. */
interface Form {
  readonly of: "object" | "call"
  readonly required: ReadonlyArray<string>
  /** Whether it is the user's code that has to supply them. */
  readonly byUser: boolean
}

/**
 * Who makes a value. The library makes what it exports, and the arguments of a function come from the other side than
 * the function. So the user makes options, a `Link` and the result of `authorize`, but not the request that it is given.
 * An exported type has no maker in itself, and is judged wherever a value uses it.
 */
type Maker = "library" | "user" | undefined

const opposite = (maker: Maker): Maker => maker && (maker === "user" ? "library" : "user")

/**
 * Types that users pass in, but only after the library has handed them out. They may gain required members. The names
 * are those that the releases have, so add to the list when a new release brings such a type.
 */
const HANDED_BACK = new Set(["Message", "Topic", "Service", "PresenceAtoms", "LinkHost", "Transport"])

const step = (shape: Shape, name: string): Shape => {
  const next = shape.get(name) ?? new Map()
  shape.set(name, next)
  return next
}

const { StringLike, NumberLike, BigIntLike, BooleanLike, Undefined, Null, Unknown, Any } = ts.TypeFlags
const PRIMITIVE = StringLike | NumberLike | BigIntLike | BooleanLike | Undefined | Null

const OPTIONS = { strict: true, types: [], target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext }

/** Parsed files of TypeScript and of dependencies, by their path. They are large, and a checkout may be read again. */
const parsed = new Map<string, ts.SourceFile>()

/** The shape of every entry point of a checkout's built packages. `edit` changes declarations as they are read. */
export const apiOf = (checkout: string, edit = (text: string, _file: string) => text): Shape => {
  const packages = join(checkout, "packages")
  const entries = readdirSync(packages).flatMap((folder) => {
    const { name, exports = {} } = JSON.parse(readFileSync(join(packages, folder, "package.json"), "utf8"))
    return Object.entries<{ types?: string }>(exports).flatMap(([subpath, { types }]) =>
      types ? [{ name: posix.join(name, subpath), file: join(packages, folder, types) }] : []
    )
  })
  const host = ts.createCompilerHost(OPTIONS)
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone
  host.getSourceFile = (file, settings) => {
    const read = () => readFileSync(file, "utf8")
    if (file.startsWith(packages)) return ts.createSourceFile(file, edit(read(), file), settings)
    if (!parsed.has(file)) parsed.set(file, ts.createSourceFile(file, read(), settings))
    return parsed.get(file)
  }
  for (const { file } of entries) if (!existsSync(file)) throw new Error(`${file} is not built`)
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    OPTIONS,
    host
  )
  const checker = program.getTypeChecker()

  const isOurs = (declaration: ts.Declaration | undefined) =>
    declaration?.getSourceFile().fileName.startsWith(packages) &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier)

  // A symbol key has no stable name.
  const isOurMember = (member: ts.Symbol) => isOurs(member.declarations?.[0]) && !member.name.startsWith("__@")

  const addForm = (shape: Shape, form: Form) => {
    shape.forms = [...(shape.forms ?? []), form]
  }

  /** Adds `type` to `shape`. `around` holds the types that led here, so that one which refers to itself ends. */
  const describe = (type: ts.Type, shape: Shape, from: Maker, around: ReadonlyArray<ts.Type> = []): undefined => {
    if (around.includes(type) || around.length > 16) return
    const maker = from && HANDED_BACK.has(type.getSymbol()?.name ?? "") ? "library" : from
    const into = (inner: ts.Type, at: Shape, by = maker) => describe(inner, at, by, [...around, type])
    if (type.flags & (Unknown | Any)) return void step(shape, ": unknown")
    // An intersection requires the members of all its parts at once, so the parts have no forms of their own.
    if (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !around.at(-1)?.isIntersection()) {
      const members = type.getProperties().filter((it) => isOurMember(it) && !(it.flags & ts.SymbolFlags.Optional))
      // A function, an array or a promise is no alternative to an object of ours, and is judged by what is inside it.
      if (type.getProperties().some(isOurMember))
        addForm(shape, { of: "object", required: members.map(({ name }) => `.${name}`), byUser: maker === "user" })
    }
    if (type.isUnionOrIntersection()) {
      for (const part of type.types) into(part, shape)
      return
    }
    if (type.flags & PRIMITIVE) return void step(shape, `: ${checker.typeToString(type)}`)
    if (type.flags & ts.TypeFlags.TypeParameter) return into(type.getConstraint() ?? checker.getUnknownType(), shape)

    const tag = type.getProperty("_tag")
    const tags = tag && isOurs(tag.declarations?.[0]) ? checker.getTypeOfSymbol(tag) : undefined
    const variants = (tags?.isUnion() ? tags.types : [tags]).map((tag) =>
      tag?.isStringLiteral() ? step(shape, `[${tag.value}]`) : shape
    )
    for (const variant of variants) {
      for (const member of type.getProperties()) {
        // `Service` is declared by Effect, and leads from a tag to its service.
        const counts = isOurMember(member) || member.name === "Service"
        if (counts && member !== tag) into(checker.getTypeOfSymbol(member), step(variant, `.${member.name}`))
      }
    }
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      if (!isOurs(signature.declaration)) continue
      const required: Array<string> = []
      for (const [i, parameter] of signature.parameters.entries()) {
        into(checker.getTypeOfSymbol(parameter), step(shape, `(argument ${i})`), opposite(maker))
        const declared = parameter.valueDeclaration
        if (declared && ts.isParameter(declared) && !declared.questionToken && !declared.dotDotDotToken)
          required.push(`(argument ${i})`)
      }
      addForm(shape, { of: "call", required, byUser: maker === "library" })
      into(signature.getReturnType(), step(shape, "(result)"))
    }
    // Only a reference to a generic type has a target, and the compiler has no public guard for that.
    const reference = type as ts.TypeReference
    for (const i of reference.target?.typeParameters?.keys() ?? []) {
      const argument = checker.getTypeArguments(reference)[i]
      if (argument) into(argument, step(shape, `<${i}>`))
    }
  }

  const api: Shape = new Map()
  for (const { name, file } of entries) {
    const source = program.getSourceFile(file)
    const module = source && checker.getSymbolAtLocation(source)
    if (!module) throw new Error(`${file} is not a module`)
    const entry = step(api, name)
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
      if (symbol.flags & ts.SymbolFlags.Type)
        describe(checker.getDeclaredTypeOfSymbol(symbol), step(entry, ` type ${exported.name}`), undefined)
      // The module's own type leaves out a value that is exported with `export type`.
      if (checker.getTypeOfSymbol(module).getProperty(exported.name))
        describe(checker.getTypeOfSymbol(symbol), step(entry, ` value ${exported.name}`), "library")
    }
  }
  return api
}

/** The paths of `before` that `after` lacks. A type that has widened to `string` or `unknown` has lost nothing. */
export const lost = (before: Shape, after: Shape, path = ""): Array<string> =>
  [...before].flatMap(([name, inner]) => {
    const kept = after.get(name)
    if (kept) return lost(inner, kept, path + name)
    const widened = after.has(": unknown") || (name.startsWith(': "') && after.has(": string"))
    // A type argument with nothing in it, such as `never`, may be left out.
    return widened || (name.startsWith("<") && inner.size === 0) ? [] : [path + name]
  })

/**
 * The members and arguments that a user must supply in `after`, and could leave out in `before`. Only places that both
 * have are compared, so a new function or a new optional field may require what it likes.
 */
const newlyRequired = (before: Shape, after: Shape, path = ""): Array<string> => {
  const here = (before.forms ?? [])
    .filter(({ byUser }) => byUser)
    .flatMap(({ of, required }) => {
      // The user's code is fine if it fits any one form. Otherwise the nearest is reported.
      const lacking = (after.forms ?? [])
        .filter((form) => form.of === of)
        .map((form) => form.required.filter((name) => !required.includes(name)))
      return lacking.sort((a, b) => a.length - b.length)[0] ?? []
    })
  const below = [...before].flatMap(([name, inner]) => {
    const kept = after.get(name)
    return kept ? newlyRequired(inner, kept, path + name) : []
  })
  return [...new Set(here)].map((name) => path + name).concat(below)
}

/** The changes from `before` to `after` that can stop a user's code from compiling. */
export const breaks = (before: Shape, after: Shape): Array<string> => [
  ...lost(before, after).map((path) => `lost: ${path}`),
  ...newlyRequired(before, after).map((path) => `newly required: ${path}`)
]
