<% import "typst/blocks.typ" as blocks with context %>
<% include "typst/style.typ" %>
#set page(margin: (x: << page.side_margin >> * 1pt, top: 20mm, bottom: 18mm))
#show title: it => block(above: 0.4em, below: 0.4em, large(1.65, it.body))

#block(width: 100%, stroke: (bottom: 2pt + accent), inset: (bottom: 0.6em), below: 0.9em, {
  grid(columns: (1fr, auto), align: (titles, right), {
<% if document.organisation %>
    par(<< document.organisation >>)
<% endif %>
    title(<< document.title >>)
    block(above: 0.5em, text(size: 1.25 * body-size, << document.subtitle >>))
  }, <% if document.logo %><< blocks.logo(0.5) | code >><% endif %>)
  let facts = << document.facts >>.map(((label, value)) => bold(label) + " " + value)
  block(above: 0.7em, width: 100%, align(titles, text(size: note-size, facts.join("\u{2003} "))))
})
#text(size: table-size)[<< blocks.cautions() | code >>]
<< blocks.findings(1, 2) | code >>
<% for section in volume %>
<% if section.heading %>
#subheading(<< section.heading >>, 1)
<% endif %>
<< blocks.content(section.places, 2 if section.heading else 1) | code >>
<% endfor %>
#text(size: table-size, verdict(<< document.verdict >>, << document.alert >>))
