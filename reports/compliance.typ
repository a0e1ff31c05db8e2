// The compliance report. All its text arrives as JSON strings, which are never read as markup.
#let report = json(bytes(sys.inputs.report))
#let (words, title_block) = report

#let ink = rgb("#1b2733")
#let muted = rgb("#52606d")
#let rule = rgb("#cbd2d9")
#let blue = rgb("#1f5f9e")
#let tones = (
  breach: rgb("#b3261e"),
  pass: rgb("#1b6b3a"),
  open: blue,
  class_needed: rgb("#8a5a00"),
  not_judged: rgb("#8a5a00"),
  unknown: muted,
)

#let (text-width, text-height) = (178mm, 263mm)

#set document(title: title_block.title + ", " + title_block.subtitle, date: none)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: report.language, ligatures: false)
#set par(spacing: 1.1em)
#set page(paper: "a4", margin: (x: 16mm, top: 16mm, bottom: 18mm), footer: context {
  set text(size: 7pt, fill: muted)
  let number = [#words.page #counter(page).display() #words.of #counter(page).final().first()]
  grid(columns: (1fr, auto), gutter: 1em, [#title_block.subtitle · #title_block.made_by], number)
})
#show heading.where(level: 1): set text(size: 12.5pt, fill: blue)
#show heading.where(level: 1): set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 2): set text(size: 9.5pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.8em)
// A long name with no space in it may break anywhere.
#let breakable(words) = {
  show regex("\S{24,}"): long => long.text.clusters().map(box).join()
  words
}

#let show-cell(cell, side) = {
  let is-grave = cell.tone in ("breach", "class_needed", "not_judged")
  let fill = if cell.tone == "open" { ink } else { tones.at(cell.tone, default: ink) }
  // A figure or a verdict is never folded.
  let is-whole = side == "r" or cell.tone != ""
  let words = if is-whole { cell.text.replace(" ", "\u{a0}") } else { breakable(cell.text) }
  text(fill: fill, weight: if is-grave { "bold" } else { "regular" }, words)
}

#let show-table(part) = {
  let sides = part.aligns.clusters().map(side => if side == "r" { right } else { left })
  let cells = part.rows.map(row => row.zip(part.aligns.clusters()).map(pair => show-cell(..pair)))
  let made(padding) = table(
    columns: sides.len(),
    align: (at, row) => sides.at(at) + (if row == 0 { bottom } else { top }),
    stroke: (_, row) => (bottom: if row == 0 { 0.7pt + ink } else { 0.4pt + rule }),
    inset: (at, _) => (
      left: if at > 0 { padding } else { 2pt },
      right: if at < sides.len() - 1 { padding } else { 2pt },
      y: 3.6pt,
    ),
    table.header(..part.headings.map(strong)),
    ..cells.flatten().map(table.cell.with(breakable: false)),
  )
  set text(size: 7.5pt)
  // The columns share the room that is left over.
  block(breakable: part.rows.len() > 14, context {
    let spare = text-width - measure(made(0pt)).width - 0.1pt
    made(calc.max(3pt, calc.min(spare / (2 * sides.len() - 2), 36pt)))
  })
}

#let show-text(part, next) = {
  let words = breakable(part.text)
  if part.tone in tones {
    let tone = tones.at(part.tone)
    block(width: 100%, inset: 8pt, fill: tone.lighten(91%), stroke: (left: 3pt + tone),
      text(size: 10.5pt, weight: "bold", fill: tone, words))
  } else if part.tone == "amount" {
    block(text(size: 14pt, weight: "bold", words))
  } else if part.tone == "reminder" {
    block(width: 100%, above: 1.4em, inset: 7pt, stroke: 0.7pt + tones.class_needed, words)
  } else {
    let style = if part.tone == "note" { (size: 7.3pt, fill: muted) } else { (:) }
    // What introduces a table or a chart stays on its page.
    block(sticky: next in ("table", "charts"), text(..style, words))
  }
}

#let show-all(parts) = for (at, part) in parts.enumerate() {
  if part.kind == "heading" {
    heading(level: part.level, part.text)
  } else if part.kind == "text" {
    show-text(part, parts.at(at + 1, default: (kind: none)).kind)
  } else if part.kind == "bullets" {
    let items = list(spacing: 0.8em, tight: false, ..part.lines.map(breakable))
    if part.tone == "reminder" {
      block(width: 100%, inset: 7pt, stroke: 0.7pt + tones.class_needed, text(size: 7.8pt, items))
    } else { items }
  } else if part.kind == "table" {
    show-table(part)
  } else {
    image(bytes(part.svg), format: "svg", width: 100%, alt: part.description)
  }
}

#let page-one = block(width: text-width)[
  #block(width: 100%, stroke: (bottom: 1pt + blue), inset: (bottom: 8pt))[
    #text(size: 15pt, weight: "bold", fill: blue, title_block.title)

    // With none in the settings, it can be written in by hand.
    #let blank = [#words.distributor: #box(width: 90mm, height: 1.4em, stroke: (bottom: 0.6pt + ink))]
    #text(size: 10.5pt, weight: "bold",
      if title_block.distributor == "" { blank } else { breakable(title_block.distributor) })

    #text(size: 9.5pt, title_block.subtitle)
  ]
  #show heading.where(level: 2): set text(size: 11pt)
  #show heading.where(level: 2): set block(above: 1.7em)
  #show-all(report.answers)
]
// Long names must not push an answer on to the second page.
#context {
  let factor = (text-height - 1pt) / measure(page-one).height
  if factor < 1 { scale(factor * 100%, reflow: true, page-one) } else { page-one }
}
#pagebreak()
#show-all(report.body)

= #words.inputs
#block(sticky: true, text(size: 7.3pt, fill: muted, words.inputs_note))
#let show-inputs(inputs) = {
  set text(size: 6.5pt)
  grid(columns: (auto, 1fr), column-gutter: 1.5em, row-gutter: 3.5pt,
    ..inputs.map(((file, hash)) => (text(font: "DejaVu Sans Mono", hash), breakable(file))).flatten())
}
// The last hashes go with the signature, which thus never stands alone on a page.
#let split = calc.max(report.inputs.len() - 3, 0)
#if split > 0 { block(below: 3.5pt, show-inputs(report.inputs.slice(0, split))) }
#block(breakable: false, above: if split > 0 { 3.5pt } else { auto })[
  #show-inputs(report.inputs.slice(split))

  = #words.sign
  #let blank(title, filled, room) = {
    block(width: 100%, height: room, below: 4pt, inset: (bottom: 3pt), stroke: (bottom: 0.6pt + ink),
      align(bottom, breakable(filled)))
    text(size: 7.3pt, fill: muted, title)
  }
  #grid(columns: (1fr, 1fr), column-gutter: 12mm,
    blank(words.signature, "", 20mm), blank(words.date, "", 20mm),
    blank(words.name, report.signer.at(0), 13mm), blank(words.position, report.signer.at(1), 13mm))
]
