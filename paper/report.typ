// The look of report.pdf. covdyn appends the report to this file, as calls of these functions.
#let blue = rgb("#00548a")
#let rust = rgb("#a84300")
#let tints = (
  explained: rgb("#fdf3d0"), explained-weakly: rgb("#fdf3d0"), weak: rgb("#e3eff7"), differs: rgb("#fbd9cb"),
)
#let inks = (exact: rgb("#00704f"), firm: rgb("#00704f"), explained: rgb("#7a5a00"), differs: rust)

#set document(title: "Replication report", author: "The covdyn developers", date: none)
#set page(
  paper: "a4",
  margin: (x: 2.2cm, top: 2.2cm, bottom: 2cm),
  numbering: "1",
  header: context {
    let chapters = query(heading.where(level: 1, outlined: true))
    let begun = chapters.filter(chapter => chapter.location().page() <= here().page())
    if begun.len() > 0 and begun.last().location().page() < here().page() {
      align(right, text(8.5pt, luma(90), begun.last().body))
    }
  },
)
#set text(font: ("Libertinus Serif", "New Computer Modern Math"), size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.58em, spacing: 0.95em)
#set list(indent: 0.2em)
#show raw: set text(font: "DejaVu Sans Mono")
#show link: set text(blue)
#show heading: set par(justify: false)
#show heading: set block(above: 1.4em, below: 0.75em)
#show heading.where(level: 1): it => if it.outlined { pagebreak(weak: true) + it } else { it }

#let report-title(body) = block(below: 0.9em, text(1.9em, weight: "bold", body))

#let notice(body) = block(
  width: 100%, inset: (x: 0.8em, y: 0.55em), fill: rgb("#fdf1ea"), stroke: (left: 2pt + rust), body,
)

// The verdict keeps to one page: with many caveats to state, its type gets smaller.
#let opening(body) = page(margin: (x: 2cm, top: 1.6cm, bottom: 1.7cm), layout(room => {
  let sized(size) = {
    set text(size)
    set par(leading: 0.48em, spacing: 0.7em)
    set heading(outlined: false)
    show heading: set text(size * 1.12)
    show heading: set block(above: 1em, below: 0.55em)
    body
  }
  let fits(size) = measure(sized(size), width: room.width).height <= room.height
  sized((10pt, 9.6pt, 9.2pt, 8.8pt, 8.4pt, 8pt).find(size => size == 8pt or fits(size)))
}))

#let contents() = {
  show outline.entry.where(level: 1): set block(above: 0.9em)
  show outline.entry.where(level: 1): strong
  set par(leading: 0.45em)
  outline(depth: 2, indent: 1.2em)
}

#let target(anchor) = if anchor != "" [#metadata(none)#label(anchor)]

#let captioned(body) = {
  set text(0.9em)
  show raw: set text(luma(100))
  body
}

#let picture(path, caption, anchor) = block(breakable: false, width: 100%, above: 1.3em, below: 1.3em, {
  target(anchor)
  align(center, image(path, width: 92%))
  v(-0.5em)
  captioned(caption)
})

// An entry is (content, role, mark, span). A block of rows stays on one page if it is short.
#let exhibit(header: (), blocks: (), sides: (), caption: "", caveat: "", notes: (), anchor: "") = {
  let marked = blocks.any(rows => rows.any(row => row.any(entry => entry.at(2) != "")))
  let two-letters = blocks.any(rows => rows.any(row => row.any(entry => entry.at(2) == "ew")))
  let gutter = if two-letters { 1.25em } else if marked { 0.85em } else { 0em }
  let cell((body, role, mark, span), column, above: 0.26em) = table.cell(
    colspan: span,
    fill: tints.at(role, default: none),
    align: if span > 1 { center } else { sides.at(column) },
    inset: (
      left: if marked { 0.3em } else { 0.55em },
      right: if marked { 0.1em } else { 0.55em }
        + if mark == "" and span == 1 and sides.at(column) == right { gutter } else { 0em },
      top: above,
      bottom: 0.26em,
    ),
    if mark != "" {
      body + box(width: gutter, align(right, text(
        0.85em, inks.at(role, default: luma(90)), font: "DejaVu Sans Mono", weight: "bold", mark,
      )))
    } else if role in ("aside", "variant") { text(luma(80), style: "italic", body) } else { body },
  )
  let heading-row(row, last) = {
    let column = 0
    ([],)
    for entry in row {
      let (body, role, _, span) = entry
      if span > 1 and body != "" and not last {
        (table.cell(colspan: span, align: center, inset: (x: 0.35em, top: 0.35em, bottom: 0em), {
          block(width: auto, below: 0.3em, body)
        }), table.hline(start: column + 1, end: column + span + 1, stroke: 0.3pt + luma(130)))
      } else { (cell(entry, column, above: 0.4em),) }
      column += span
    }
  }
  let body = table(
    columns: (0pt,) + (auto,) * sides.len(),
    stroke: none,
    inset: 0pt,
    table.header(
      table.hline(stroke: 0.8pt),
      ..header.enumerate().map(((k, row)) => heading-row(row, k + 1 == header.len())).flatten(),
      table.hline(stroke: 0.5pt),
    ),
    ..for rows in blocks {
      (table.cell(rowspan: rows.len(), breakable: rows.len() > 18)[],)
      for (k, row) in rows.enumerate() {
        row.enumerate().map(((column, entry)) => cell(entry, column, above: if k == 0 { 0.6em } else { 0.26em }))
      }
    },
    table.footer(repeat: false, table.cell(colspan: sides.len() + 1, v(0.2em)), table.hline(stroke: 0.8pt)),
  )
  let lines = blocks.map(rows => rows.len()).sum(default: 0)
  block(breakable: lines > 26, width: 100%, above: 1.3em, below: 1.3em, {
    block(sticky: true, below: 0.6em, {
      target(anchor)
      captioned(caption)
      if caveat != "" { block(above: 0.6em, text(0.82em, rust, weight: "bold", caveat)) }
    })
    layout(room => {
      set par(justify: false, leading: 0.4em)
      set text(number-width: "tabular")
      // A table of numbers shrinks to the page's width. One of words wraps.
      let width = measure(text(0.86em, body)).width
      let shrink = if caption == "" { 1 } else { calc.clamp(0.99 * room.width / width, 0.62, 1) }
      align(center, text(0.86em * shrink, body))
    })
    set text(0.8em)
    set par(leading: 0.45em)
    for note in notes { block(above: 0.6em, par(note)) }
  })
}
