/**
 * What the API reports describe, read by the compiler from the declaration files that the reports are made of. It is
 * compared by structure, so comments, order and the names of types that are not exported make no difference.
 */
import { readdirSync, readFileSync } from "node:fs"
import { join, posix } from "node:path"
import ts from "typescript"

/**
 * All that a user can reach from a type, by the step that leads there: a `.member`, an `(argument 0)`, a `(result)`,
 * a type argument `<0>`, the variant of a union with some `[Tag]`, or a primitive or literal type such as `: string`.
 */
export interface Shape extends Map<string, Shape> {}

const step = (shape: Shape, name: string): Shape => {
  const next = shape.get(name) ?? new Map()
  shape.set(name, next)
  return next
}

const { StringLike, NumberLike, BigIntLike, BooleanLike, Undefined, Null, Unknown, Any } = ts.TypeFlags
const PRIMITIVE = StringLike | NumberLike | BigIntLike | BooleanLike | Undefined | Null

/** The shape of every entry point of the built packages in a checkout. */
export const apiOf = (checkout: string): Shape => {
  const packages = join(checkout, "packages")
  const entries = readdirSync(packages).flatMap((folder) => {
    const { name, exports = {} } = JSON.parse(readFileSync(join(packages, folder, "package.json"), "utf8"))
    return Object.entries<{ types?: string }>(exports).flatMap(([subpath, { types }]) =>
      types ? [{ name: posix.join(name, subpath), file: join(packages, folder, types) }] : []
    )
  })
  const options = { strict: true, types: [], target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext }
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    options
  )
  const checker = program.getTypeChecker()

  const isOurs = (declaration: ts.Declaration | undefined) =>
    declaration?.getSourceFile().fileName.startsWith(packages) &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier)

  /** Adds `type` to `shape`. `around` holds the types that led here, so that one which refers to itself ends. */
  const describe = (type: ts.Type, shape: Shape, around: ReadonlyArray<ts.Type> = []): undefined => {
    if (around.includes(type) || around.length > 16) return
    const into = (inner: ts.Type, at: Shape) => describe(inner, at, [...around, type])
    if (type.flags & (Unknown | Any)) return void step(shape, ": unknown")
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
        // `Service` is declared by Effect, and leads from a tag to its service. A symbol key has no stable name.
        const counts = (isOurs(member.declarations?.[0]) || member.name === "Service") && !member.name.startsWith("__@")
        if (counts && member !== tag) into(checker.getTypeOfSymbol(member), step(variant, `.${member.name}`))
      }
    }
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      if (!isOurs(signature.declaration)) continue
      for (const [i, parameter] of signature.parameters.entries()) {
        into(checker.getTypeOfSymbol(parameter), step(shape, `(argument ${i})`))
      }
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
    if (!module) throw new Error(`${file} is not built`)
    const entry = step(api, name)
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
      if (symbol.flags & ts.SymbolFlags.Type)
        describe(checker.getDeclaredTypeOfSymbol(symbol), step(entry, ` type ${exported.name}`))
      // The module's own type leaves out a value that is exported with `export type`.
      if (checker.getTypeOfSymbol(module).getProperty(exported.name))
        describe(checker.getTypeOfSymbol(symbol), step(entry, ` value ${exported.name}`))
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
