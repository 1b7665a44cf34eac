// Reads the doc model that api-extractor writes for an entry point, and gives its declarations as plain data.
import { readFileSync } from "node:fs"
import { join } from "node:path"
import ts from "typescript"

const COMMENT = /\/\*\*.*?\*\//gs

/** The Markdown inside a JSDoc comment. */
const proseOf = (comment = "") =>
  comment
    .replace(/^\/\*\*|\*\/\s*$/g, "")
    .replace(/^ *\* ?/gm, "")
    .trim()

/** `import("effect/Cause").Cause` is how the compiler writes a type that the source did not import. */
const codeOf = ({ text }) =>
  text
    .replace(/^(export )?(declare )?/, "")
    .replace(/import\("[^"]*"\)\./g, "")
    .replace(/[;\s]+$/, "")

const oneLine = (code) => code.replace(COMMENT, "").replace(/\s+/g, " ").replace(/; }/g, " }").replace(/;$/, "").trim()

/** The fields of the outermost object types in `code`. The doc model has a type only as text, so this parses it. */
const fieldsIn = (code) => {
  const file = ts.createSourceFile("type.d.ts", code, ts.ScriptTarget.Latest, true)
  const below = (parent) => {
    const fields = []
    ts.forEachChild(parent, (node) => {
      if (!ts.isTypeLiteralNode(parent)) return void fields.push(...below(node))
      const summary = proseOf(node.jsDoc?.at(-1).getText())
      fields.push({ code: oneLine(node.getText()), summary, members: below(node).filter(isDocumented) })
    })
    return fields
  }
  return below(file)
}

const isDocumented = ({ summary, members }) => summary !== "" || members.length > 0

const memberOf = (item) => ({
  code: oneLine(codeOf(item)),
  summary: proseOf(item.docComment),
  members: fieldsIn(`declare class C { ${codeOf(item)} }`).filter(isDocumented)
})

const referencesOf = (item) =>
  [item, ...(item.members ?? [])]
    .flatMap(({ excerptTokens }) => excerptTokens)
    .flatMap(({ canonicalReference }) => canonicalReference ?? [])

/** A field such as `make: typeof make` gets the signature and the comment of the function that it names. */
const withFunctions = (field, functions) => {
  const [, head, name] = /^(.*): typeof (\w+)$/.exec(field.code) ?? []
  const named = functions.filter((item) => item.name.replace(/_\d+$/, "") === name)
  if (named.length === 0) return field
  return named.map((item) => ({
    ...memberOf(item),
    code: oneLine(codeOf(item)).replace(/^(function )?\w+/, head),
    summary: field.summary || proseOf(item.docComment)
  }))
}

const declarationOf = (item, all) => {
  let code = codeOf(item)
  let members = (item.members ?? []).map(memberOf)
  const references = referencesOf(item)
  if (item.kind === "Variable") code = code.replace(/^(const )?/, "const ")
  if (item.kind === "Variable" && /^const \w+: \{/.test(code)) {
    const functions = all.filter(({ kind, fileUrlPath }) => kind === "Function" && fileUrlPath === item.fileUrlPath)
    members = fieldsIn(code).flatMap((field) => withFunctions(field, functions))
    references.push(...functions.flatMap(referencesOf))
    code = `const ${item.name}`
  }
  // The compiler makes up a constant `…_base` for a class that extends a call. Show the call as the source has it.
  const base = item.kind === "Class" && all.find(({ name }) => name === `${item.name}_base`)
  if (base) {
    const [, kind, service] = /(Tag|Reference)Class<\w+, "[^"]*", (.*)>$/s.exec(codeOf(base)) ?? []
    const [, tag] = /_tag: ("\w+")/.exec(codeOf(base)) ?? []
    if (service) code = `class ${item.name} extends Context.${kind}<${item.name}, ${service}>`
    else if (tag) code = `class ${item.name} extends Data.TaggedError(${tag})`
    references.push(...referencesOf(base))
  }
  code = code.replace(/;$/gm, "").replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2))
  return {
    name: item.name,
    isExported: !item.canonicalReference.includes("!~"),
    summary: proseOf(item.docComment),
    code: code.replace(/ +$/gm, "").replace(/^ \| /gm, "| "),
    members,
    references: references.flatMap((reference) => {
      const [, from, name] = /^(@floodmesh\/[\w-]+)[^!]*!~?(\w+)/.exec(reference) ?? []
      return from ? { from, name } : []
    })
  }
}

const squashed = (code) => code.replace(COMMENT, "").replace(/\b(export|declare|const)\b|[\s;]/g, "")

/**
 * Adds `text` to an item and its members. The doc model drops the comments inside a type, such as those on the members of
 * a `const` object, so the text comes from the declaration file that the model was made from.
 */
const withText = (item, packagePath) => {
  const path = join(packagePath, item.fileUrlPath.replace(/\bsrc\/(.*)\.tsx?$/, "dist/$1.d.ts"))
  const { statements } = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true)
  const textOf = ({ excerptTokens }, nodes) => {
    const excerpt = excerptTokens.map(({ text }) => text).join("")
    const key = squashed(excerpt)
    // The excerpt of a class or an interface is only its first line, so it matches no node and stays as it is.
    return nodes.map((node) => node.getText()).find((text) => squashed(text) === key) ?? excerpt
  }
  const own = statements.filter(({ name }) => name?.text === item.name).flatMap(({ members }) => members ?? [])
  const members = item.members?.map((member) => ({ ...member, text: textOf(member, own) }))
  return { ...item, members, text: textOf(item, statements) }
}

/** What an entry point exports, and the types that those refer to but that it does not export. */
export const readDeclarations = (modelPath, packagePath) => {
  const [entry] = JSON.parse(readFileSync(modelPath, "utf8")).members
  const all = entry.members.map((item) => withText(item, packagePath))
  const isShownElsewhere = ({ kind, name, canonicalReference }) =>
    canonicalReference.includes("!~") && (kind === "Function" || name.endsWith("_base"))
  return all.filter((item) => !isShownElsewhere(item)).map((item) => declarationOf(item, all))
}
