// Lays out the reference in docs/api: an index, and one page of Markdown for each package.

const NOTICE = "<!-- `pnpm api` writes this page from the comments in the source. Change those, not this. -->"
const OTHERS = "Types that are not exported"

/** Groups declarations by name, since a type and a value may share one, and so do a function's overloads. */
const byName = (declarations) =>
  [...new Set(declarations.map(({ name }) => name))].map((name) => ({
    name,
    parts: declarations.filter((declaration) => declaration.name === name)
  }))

/** A package's sections: one for each entry point, and one for the types that no entry point exports. */
const outline = ({ folder, manifest, entries }) => {
  const sections = entries.map(({ name, declarations }) => ({
    title: `\`${name}\``,
    items: byName(declarations.filter(({ isExported }) => isExported))
  }))
  const shown = new Set(sections.flatMap(({ items }) => items.map(({ name }) => name)))
  const others = entries
    .flatMap(({ declarations }) => byName(declarations))
    .filter(({ name }) => !shown.has(name) && shown.add(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
  if (others.length > 0) sections.push({ title: OTHERS, items: others })

  // As GitHub does, number the anchor of a heading that has come before.
  const counts = new Map()
  const anchorOf = (title) => {
    const slug = title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-")
    const count = counts.get(slug) ?? 0
    counts.set(slug, count + 1)
    return count === 0 ? slug : `${slug}-${count}`
  }
  for (const section of sections) {
    section.anchor = anchorOf(section.title)
    for (const item of section.items) item.anchor = anchorOf(item.name)
  }
  return { file: `${folder}.md`, manifest, sections }
}

/** Outside of code, `<` would start an HTML tag. */
const escaped = (prose) => prose.replace(/`[^`]*`|</g, (match) => (match === "<" ? "\\<" : match))

const bullet = ({ code, summary, members }) => {
  const text = code.replace(/\breadonly /g, (word, at) => (/^\w+\??:/.test(code.slice(at + word.length)) ? "" : word))
  const head = text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``
  const lines = [
    head + (summary && `${summary.startsWith("- ") ? "" : "\\"}\n${escaped(summary)}`),
    ...members.map(bullet)
  ].join("\n")
  return `- ${lines.replace(/\n(?=.)/g, "\n  ")}`
}

const pageOf = (page, pages) => {
  const linkTo = ({ from, name }, section) => {
    const target = pages.find(({ manifest }) => manifest.name === from)
    const sections = target === page ? [section, ...page.sections] : (target?.sections ?? [])
    const item = sections.flatMap(({ items }) => items).find((item) => item.name === name)
    return item ? `[\`${name}\`](${target === page ? "" : target.file}#${item.anchor})` : []
  }
  const itemOf = ({ name, parts }, section) => {
    const references = parts.flatMap(({ references }) => references).filter((other) => other.name !== name)
    const links = [...new Set(references.flatMap((reference) => linkTo(reference, section)))]
    return [
      `### ${name}`,
      ...parts.flatMap(({ summary, code, members }) => [
        escaped(summary),
        `\`\`\`ts\n${code}\n\`\`\``,
        members.map(bullet).join("\n")
      ]),
      links.length > 0 && `See also ${links.join(", ")}.`
    ]
  }
  return [
    `# ${page.manifest.name}`,
    NOTICE,
    `${page.manifest.description}. The [index](README.md) lists the other packages.`,
    page.sections.map(({ title, anchor }) => `- [${title}](#${anchor})`).join("\n"),
    ...page.sections.flatMap((section) => [
      `## ${section.title}`,
      section.title === OTHERS && "The exports above refer to these types. You cannot import them by name.",
      section.items.map(({ name, anchor }) => `[\`${name}\`](#${anchor})`).join(", "),
      ...section.items.flatMap((item) => itemOf(item, section))
    ])
  ]
}

const indexOf = (pages) => [
  "# API reference",
  NOTICE,
  "Each page lists what one package exports, with the signatures and the comments that your editor shows.\n" +
    "The `floodmesh` command has [a page of its own](../cli.md).",
  [
    "| Package | What it does | Entry points |",
    "| --- | --- | --- |",
    ...pages.map(({ file, manifest, sections }) => {
      const entries = sections.filter(({ title }) => title !== OTHERS)
      const links = entries.map(({ title, anchor }) => `[${title}](${file}#${anchor})`)
      return `| [${manifest.name}](${file}) | ${manifest.description} | ${links.join(", ")} |`
    })
  ].join("\n"),
  "If you installed the package `floodmesh`, import `@floodmesh/client` and its entry points as `floodmesh/client`.",
  "The lists of members leave out `readonly`. An interface also has the members of those that it `extends`."
]

/** The text of each file of docs/api, by its name. */
export const referencePages = (packages) => {
  const pages = packages.map(outline)
  const text = (paragraphs) => `${paragraphs.filter(Boolean).join("\n\n")}\n`
  return new Map([["README.md", text(indexOf(pages))], ...pages.map((page) => [page.file, text(pageOf(page, pages))])])
}
