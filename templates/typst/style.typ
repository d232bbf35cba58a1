<# The page, the type, and a function for each kind of block. Every value arrives as a Typst value. #>
#let accent = rgb(<< theme.accent >>)
#let rule = rgb(<< theme.rule >>)
#let shade = <% if theme.header_fill %>rgb(<< theme.header_fill >>)<% else %>none<% endif %>

#let ruled = << theme.grid >>
#let titles = <% if theme.centred_titles %>center<% else %>left<% endif %>

// A fact sheet shrinks by this factor to fit its pages.
#let point = << scale >> * 1pt
#let body-size = << page.fonts.body >> * point
#let caption-size = << page.fonts.caption >> * point
#let table-size = << page.fonts.table >> * point
#let note-size = << page.fonts.note >> * point
<% if theme.serif %>
#let fonts = ("Liberation Serif", "Times New Roman", "Noto Serif", "Noto Serif Devanagari", "Libertinus Serif")
<% else %>
#let fonts = ("Liberation Sans", "Arial", "Helvetica", "Noto Sans", "Noto Sans Devanagari", "DejaVu Sans")
<% endif %>

#let bold = text.with(weight: "bold")
#let heavy = text.with(weight: "bold", fill: accent)

// Names the table that runs on from the page before.
#let run-on() = {
  let begun = query(selector(<table-start>).before(here()))
  let ended = query(selector(<table-end>).before(here()))
  if begun.len() > ended.len() { heavy(size: caption-size, begun.last().value) }
}

// A very long report is set in volumes, which are then bound.
#let page-number() = here().page() + << pagination.before >>
#let page-count() = if << pagination.pages >> == none { counter(page).final().first() } else { << pagination.pages >> }
#let is-title-page() = << pagination.is_first >> and here().page() == 1

#let running-header = context if not is-title-page() {
  set text(size: 8.5pt)
  place(top, dy: 11mm, [#<< header[0] >> #h(1fr) #<< header[1] >>])
  place(bottom, dy: -1.5mm, run-on())
}

#let running-footer = context if << document.compact >> or not is-title-page() {
  let numbers = (PAGE: str(page-number()), NUMPAGES: str(page-count()))
  align(center, text(size: 8.5pt, << footer >>.map(word => numbers.at(word, default: word)).join()))
}

#set document(title: << full_title >>, author: << document.look.authors >>, date: none)
#set page(
  width: << page.width >> * 1pt,
  height: << page.height >> * 1pt,
  margin: (x: << page.side_margin >> * 1pt, top: 24mm, bottom: 22mm),
  header: running-header,
  header-ascent: 0pt,
  footer: running-footer,
)
#set text(font: fonts, size: body-size, lang: << say.language.base >>, top-edge: 0.8em, bottom-edge: -0.2em)
<% if say.language.region | length == 2 %>
#set text(region: << say.language.region >>)
<% endif %>
#set text(hyphenate: false, ligatures: false, overhang: false)
#set par(leading: 0.3em, spacing: 0.85em, linebreaks: "simple")
#set list(spacing: 0.85em, indent: 0.3em, body-indent: 0.6em)
#show title: it => block(above: 0.6em, below: 0.35em, heavy(size: 2.2 * body-size, it.body))
// Each kind of heading is set by its own function, since a table's title is a bookmark too.
#show heading: it => text(size: body-size, weight: "regular", it.body)

#let titled(above, below, title) = block(sticky: true, above: above, below: below, width: 100%, align(titles, title))
#let large(size, body) = heavy(size: size * body-size, body)
#let chapter(title, listed: true) = titled(2.4em, 1em, heading(outlined: listed, bookmarked: true, large(1.45, title)))
#let subheading(title, level) = titled(1.6em, 0.7em, heading(level: level, outlined: false, bookmarked: true, large(1.1, title)))
#let paragraph(body) = par(text(hyphenate: << say.language.hyphenates >>, body))

#let contents(titles, pages) = {
  let entry(title, page) = [#title #box(width: 1fr, repeat(gap: 0.1em)[.]) #page]
  // A heading's own text is in its large type.
  show outline.entry: it => context {
    let at = query(heading.where(outlined: true)).position(each => each.location() == it.element.location())
    block(spacing: 0.6em, link(it.element.location(), entry(titles.at(at), it.page())))
  }
  if pages == none { outline(title: none, depth: 1) } else {
    for (title, page) in titles.zip(pages) { block(spacing: 0.6em, entry(title, page)) }
  }
}

// Lets a line end inside a checksum or a path.
#let breakable(body) = {
  show regex("\\S{45,}"): it => it.text.clusters().chunks(5).map(part => box(part.join())).join()
  body
}

#let facts(items) = grid(
  columns: (30%, 1fr),
  column-gutter: 2%,
  row-gutter: 0.6em,
  align: left,
  ..items.map(((label, value)) => (bold(label), breakable(value))).flatten(),
)

#let boxed(thickness, body, ..more) = block(width: 100%, stroke: thickness + accent, inset: 0.85em, ..more, align(left, body))
#let cautions(heading, items) = boxed(2.5pt, (bold(heading), ..items).map(par).join())
#let verdict(body, alert) = boxed(
  if alert { 2.5pt } else { 0.5pt }, fill: shade, breakable: false, if alert { bold(body) } else { body },
)

#let small-print(lines) = {
  set text(size: note-size)
  set par(leading: 0.25em, spacing: 0.45em)
  align(left, lines.map(par).join())
}

#let headlines(items, size: 2.5) = block(
  above: 1em, below: 1.4em, inset: (y: 0.9em), breakable: false,
  stroke: (top: if << document.compact >> { none } else { 0.5pt + rule }, bottom: 0.5pt + rule),
  grid(columns: (1fr,) * items.len(), column-gutter: 1em, align: center, ..items.map(item => {
    set par(spacing: 0.3em, leading: 0.2em)
    par(large(size, item.value))
    par(text(size: 0.86em, item.unit))
    v(0.3em)
    par(bold(item.label))
    par(text(size: 0.86em, item.interval))
  })),
)

#let caption(label, title, level) = {
  let title = if ruled { heavy(title) } else if label == "" { bold(title) } else { title }
  let line = text(size: caption-size, if label == "" { title } else { heavy(label) + "\u{2002}" + title })
  set par(leading: 0.25em)
  align(titles, heading(level: level, outlined: false, bookmarked: true, line))
}

#let picture(label: "", title: "", level: 2, file: "", alt: "", shape: 1, notes: ()) = block(breakable: false, width: 100%, {
  block(below: 0.5em, width: 100%, caption(label, title, level))
  layout(room => {
    let width = calc.min(room.width * << scale >>, << page.tallest_figure >> * 1pt * shape)
    align(center, image(file, alt: alt, width: width))
  })
  if notes != () { block(above: 0.5em, small-print(notes)) }
})

#let pictures(half: false, floats: false, ..items) = {
  let row = if half { grid(columns: (1fr, 1fr), column-gutter: 4%, ..items) } else { items.pos().first() }
  if floats { place(bottom, float: true, clearance: 1.5em, row) } else { block(above: 1.5em, below: 1.5em, row) }
}

// The cells of a table.
#let row-room = if ruled { 0.27em } else { 0.21em }
#let sides(before, after) = (left: before * point, right: after * point, y: row-room)
#let moved(before, after, body) = table.cell(inset: sides(before, after), body)
#let word(body) = table.cell(align: center, inset: sides(3, 3), body)
#let row-label = heavy
#let head-text = if ruled { heavy } else { text }
#let column-head(side, body) = table.cell(align: side + bottom, inset: (x: 3 * point, y: 0.35em), head-text(body))
#let spanner(columns, body) = table.cell(
  colspan: columns, align: center + bottom, inset: (x: 3 * point, top: 0.35em, bottom: if ruled { 0.35em } else { 0pt }),
  if ruled or body == "" { head-text(body) } else {
    block(width: 100%, inset: (bottom: 0.3em), stroke: (bottom: 0.4pt + rule), body)
  },
)
#let row-heading(columns, body) = table.cell(
  colspan: columns, align: titles, fill: none, inset: (x: 3 * point, top: 0.5em, bottom: row-room),
  if ruled { heavy(body) } else { bold(body) },
)
#let running(cell) = table.header(level: 2, cell)

#let data-table(
  label: "", title: "", level: 2, again: "", whole: true, notes: (),
  columns: (), align: (), inset: (), head: (), head-rows: 1, rows: (), last-rows: (),
) = block(above: 1.5em, below: 1.5em, breakable: not whole, {
  // A table starts only where there is room for its header and a few rows.
  let least = if whole { 0pt } else { (3 * head-rows + 5) * table-size }
  block(sticky: true, breakable: false, below: 0.5em, width: 100%, {
    [#metadata(again)<table-start>]
    caption(label, title, level)
    v(least)
  })
  v(-least)
  set text(size: table-size)
  set par(leading: 0.15em)
  let closing = table.cell(
    colspan: columns.len(), fill: none, inset: (x: 0pt, top: 0.6em, bottom: 0pt),
    stroke: (x: none, bottom: none, top: if ruled { 0.5pt + rule } else { 1pt + rule }),
    [#small-print(notes)#metadata(none)<table-end>],
  )
  block(above: 0pt, breakable: true, table(
    columns: columns,
    align: align,
    inset: inset,
    stroke: if ruled { 0.5pt + rule } else { none },
    fill: if ruled { (x, y) => if x == 0 or y < head-rows { shade } },
    table.header(
      ..if not ruled { (table.hline(stroke: 1pt + rule),) },
      ..head,
      ..if not ruled { (table.hline(stroke: 0.5pt + rule),) },
    ),
    ..rows,
    table.footer(repeat: false, ..last-rows, closing),
  ))
})
#set table.cell(breakable: false)

<% include "typst/house.typ" %>
