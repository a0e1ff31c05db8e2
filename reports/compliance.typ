// The compliance report. All its text arrives as JSON strings, which are never read as markup.
#let report = json(bytes(sys.inputs.report))
#let (words, title_block, status, statement) = report

#let ink = rgb("#1b2733")
#let muted = rgb("#52606d")
#let rule = rgb("#cbd2d9")
#let blue = rgb("#1f5f9e")
#let amber = rgb("#8a5a00")
#let tones = (
  breach: rgb("#b3261e"),
  pass: rgb("#1b6b3a"),
  open: blue,
  class_needed: amber,
  not_judged: amber,
  unknown: muted,
)

#let (text-width, text-height) = (178mm, 258mm)

#let status-line = {
  let colour = (draft: tones.breach, working_copy: muted, filed: blue).at(status.code)
  let label = text(fill: white, weight: "bold", status.label)
  set text(size: 7.5pt, fill: colour)
  [#box(fill: colour, inset: (x: 5pt), outset: (y: 3pt), label) #h(3pt) #status.sentence]
}
#let watermark = if status.code == "draft" {
  rotate(-50deg, text(size: 96pt, weight: "bold", fill: luma(241), status.label))
}
#let footer = context {
  set text(size: 7pt, fill: muted)
  let number = [#words.page #counter(page).display() #words.of #counter(page).final().first()]
  grid(columns: (1fr, auto), gutter: 1em, [#title_block.title · #title_block.subtitle], number)
}

#set document(title: title_block.title + ", " + title_block.subtitle, date: none)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: report.language, ligatures: false)
#set par(spacing: 1.1em)
#set page(paper: "a4", margin: (x: 16mm, top: 21mm, bottom: 18mm),
  header: status-line, background: watermark, footer: footer)
#show heading.where(level: 1): set text(size: 12.5pt, fill: blue)
#show heading.where(level: 1): set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 2): set text(size: 9.5pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.8em)
// A long name with no space in it may break anywhere.
#let long-word = regex("\S{24,}")
#let breakable(words) = if long-word in words {
  show long-word: long => long.text.clusters().map(box).join()
  words
} else { words }

#let show-cell(cell, side) = {
  if cell.tone == "hash" { return text(font: "DejaVu Sans Mono", cell.text) }
  // A figure or a verdict is never folded.
  let is-whole = side == "r" or cell.tone != ""
  let words = if is-whole { cell.text.replace(" ", "\u{a0}") } else { breakable(cell.text) }
  if cell.tone in ("", "open") { words } else {
    let is-grave = cell.tone in ("breach", "class_needed", "not_judged", "key")
    let fill = (..tones, over: amber).at(cell.tone, default: ink)
    text(fill: fill, weight: if is-grave { "bold" } else { "regular" }, words)
  }
  for note in cell.notes { linebreak() + text(size: 0.9em, fill: muted, breakable(note)) }
}

#let show-table(part, width: text-width) = {
  let sides = part.aligns.clusters().map(side => if side == "r" { right } else { left })
  let cells = part.rows.map(row => row.zip(part.aligns.clusters()).map(pair => show-cell(..pair)))
  let is-small-print = part.name == "inputs"
  let made(columns, padding) = table(
    columns: columns,
    align: (at, row) => sides.at(at) + (if row == 0 { bottom } else { top }),
    stroke: (_, row) => (
      bottom: if row == 0 { 0.7pt + ink } else if not is-small-print { 0.4pt + rule }
    ),
    inset: (at, _) => (
      left: if at > 0 { padding } else { 2pt },
      right: if at < sides.len() - 1 { padding } else { 2pt },
      y: if is-small-print { 1.7pt } else { 3.2pt },
    ),
    table.header(..part.headings.map(strong)),
    ..cells.flatten().map(table.cell.with(breakable: false)),
  )
  set text(size: if is-small-print { 6.2pt } else { 7.5pt })
  set par(leading: 0.5em)
  let has-widths = part.widths != ()
  block(breakable: has-widths or part.rows.len() > 14, if has-widths {
    made(part.widths.map(share => share * 1fr), 3pt)
  } else {
    // The columns share the room that is left over.
    context {
      let spare = width - measure(made(sides.len(), 0pt)).width - 0.1pt
      made(sides.len(), calc.max(3pt, calc.min(spare / (2 * sides.len() - 2), 50pt)))
    }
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
    block(width: 100%, inset: 7pt, stroke: 0.7pt + amber, words)
  } else if part.tone == "remark" {
    // Remarks stay with the signatures that follow them, where they can.
    block(below: 1.5em, sticky: true, words)
  } else if part.tone == "caveat" {
    block(text(size: 7.8pt, fill: amber, words))
  } else {
    let style = if part.tone == "note" { (size: 7.3pt, fill: muted) } else { (:) }
    // What introduces a table or a chart stays on its page.
    block(sticky: next in ("table", "charts"), text(..style, words))
  }
}

#let show-all(parts, width: text-width) = for (at, part) in parts.enumerate() {
  if part.kind == "heading" {
    heading(level: part.level, part.text)
  } else if part.kind == "text" {
    show-text(part, parts.at(at + 1, default: (kind: none)).kind)
  } else if part.kind == "bullets" {
    list(spacing: 0.8em, tight: false, ..part.lines.map(breakable))
  } else if part.kind == "table" {
    show-table(part, width: width)
  } else if part.kind == "group" and part.is_row {
    let (count, gutter) = (part.parts.len(), 10mm)
    let width = (text-width - (count - 1) * gutter) / count
    grid(columns: (width,) * count, gutter: gutter, ..part.parts.map(show-table.with(width: width)))
  } else if part.kind == "group" {
    block(breakable: false, above: 1.9em, show-all(part.parts))
  } else {
    image(bytes(part.svg), format: "svg", width: 100%, alt: part.description)
  }
}

#let titles = [
  #text(size: if report.logo == none { 14pt } else { 12pt }, weight: "bold", fill: blue, title_block.title)

  // With none in the settings, it can be written in by hand.
  #let blank = [#words.distributor: #box(width: 90mm, height: 1.4em, stroke: (bottom: 0.6pt + ink))]
  #text(size: 10.5pt, weight: "bold",
    if title_block.distributor == "" { blank } else { breakable(title_block.distributor) })

  #text(size: 9.5pt, breakable(title_block.subtitle))
]
#let logo = if report.logo != none {
  let picture = image.with(bytes(report.logo.bytes), format: report.logo.format, alt: "Logo")
  // As large as fits, at the right margin.
  context {
    let is-wide = measure(picture(height: 18mm)).width > 34mm
    if is-wide { picture(width: 34mm) } else { picture(height: 18mm) }
  }
}
#let page-one(width) = block(width: width)[
  #block(width: 100%, stroke: (bottom: 1pt + blue), inset: (bottom: 8pt),
    grid(columns: (1fr, auto), column-gutter: 4mm, align: horizon, titles, logo))
  #show heading.where(level: 2): set text(size: 10.5pt)
  #show heading.where(level: 2): set block(above: 1.5em)
  #show-all(report.answers, width: width)
]
// Nothing may push an answer on to the second page. A full page is set wider, and then shrunk.
#context {
  let height-at(factor) = measure(page-one(text-width / factor)).height
  let factors = range(100, 10, step: -3).map(percent => percent / 100)
  let factor = factors.find(factor => height-at(factor) * factor < text-height)
  if factor == 1 { page-one(text-width) } else {
    // Without its own height, it would be squeezed into the page's before it is shrunk.
    let whole = block(height: height-at(factor) + 1pt, page-one(text-width / factor))
    place(top + left, scale(factor * 100%, origin: top + left, whole))
  }
}
#pagebreak()
#show-all(report.body)

#block(breakable: false, above: 2.2em)[
  = #statement.title
  #statement.text

  #let blank(title, filled, room) = {
    // A long name takes more lines.
    block(width: 100%, above: 0pt, below: 4pt, inset: (bottom: 3pt), stroke: (bottom: 0.6pt + ink),
      box(height: room - 3pt) + breakable(filled))
    text(size: 7.3pt, fill: muted, title)
  }
  #let place-to-sign(title, (name, position)) = {
    block(strong(title))
    blank(words.signature, "", 15mm)
    blank(words.name, name, 7mm)
    blank(words.position, position, 7mm)
    blank(words.date, "", 7mm)
  }
  #v(2mm)
  #grid(columns: (1fr, 1fr), column-gutter: 12mm,
    place-to-sign(words.prepared_by, statement.preparer),
    place-to-sign(words.approved_by, statement.signer))
]

#pagebreak()
#show-all(report.annexes)
#text(size: 7.3pt, fill: muted, title_block.made_by)
