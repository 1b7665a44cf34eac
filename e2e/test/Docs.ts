/** The pages of the docs, with their code blocks, links and headings. */
import { existsSync, readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { marked } from "marked"

export const root = join(import.meta.dirname, "../..")

export interface Block {
  readonly page: string
  /** The page and the line, for a failure's message. */
  readonly place: string
  readonly language: string
  /** The file of the tutorial's app that the block shows. */
  readonly title: string | undefined
  readonly code: string
}

export const readPage = (page: string) => {
  const text = readFileSync(join(root, page), "utf8")
  const blocks: Array<Block> = []
  const links: Array<string> = []
  const anchors = new Set<string>()
  const fences = [...text.matchAll(/^[ >]*(?:```|~~~)/gm)].filter((_, i) => i % 2 === 0)
  marked.walkTokens(marked.lexer(text), (token) => {
    if (token.type === "link" || token.type === "image") links.push(token.href)
    if (token.type === "code") {
      const info = token.lang ?? ""
      const line = text.slice(0, fences[blocks.length]?.index).split("\n").length
      const title = /\btitle="(.+?)"/.exec(info)?.[1]
      blocks.push({ page, place: `${page}:${line}`, language: info.split(" ")[0], title, code: `${token.text}\n` })
    }
    if (token.type === "heading") {
      // As GitHub makes them: a heading that has come before gets a number.
      const slug = token.text
        .toLowerCase()
        .replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, "")
        .replaceAll(" ", "-")
      let anchor = slug
      for (let n = 1; anchors.has(anchor); n++) anchor = `${slug}-${n}`
      anchors.add(anchor)
    }
  })
  return { page, text, blocks, links, anchors }
}

export const pages = [
  "README.md",
  "ARCHITECTURE.md",
  ...readdirSync(join(root, "docs"), { recursive: true }).map((name) => `docs/${name}`),
  ...readdirSync(join(root, "packages")).map((name) => `packages/${name}/README.md`)
]
  .filter((page) => page.endsWith(".md") && existsSync(join(root, page)))
  .map(readPage)

/** The blocks of docs/api are left out. They are the compiler's own declarations, and `pnpm check:api` checks them. */
export const blocks = pages.filter(({ page }) => !page.startsWith("docs/api/")).flatMap(({ blocks }) => blocks)
