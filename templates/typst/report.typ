<% import "typst/blocks.typ" as blocks with context %>
<% include "typst/style.typ" %>

<% if pagination.is_first %>
#v(<< 20 if document.cautions else 50 >> * 1mm)
#align(titles)[
<% if document.logo %>
#block(below: 1.8em, << blocks.logo(1) | code >>)
<% endif %>
#par(text(size: 1.2em, << document.organisation >>))
#if not ruled { block(above: 1em, below: 1.4em, line(length: 100%, stroke: 2pt + rule)) }
#title(<< document.title >>)
#block(above: 0.9em, below: 2.4em, text(size: 1.4em, if ruled { heavy(<< document.subtitle >>) } else { << document.subtitle >> }))
]
#facts(<< document.facts >>)
#v(<< 6 if document.cautions else 22 >> * 1mm)
<< blocks.cautions() | code >>
#v(4mm)
#verdict(<< document.verdict >>, << document.alert >>)
#pagebreak()

<% if document.has_findings %>
#chapter(<< say("formats.findings") >>, listed: false)
<< blocks.findings(2, 2.5) | code >>
<% endif %>
#block(breakable: false, above: 2.4em)[
#chapter(<< say("formats.contents") >>, listed: false)
#contents(<< document.sections | map(attribute="heading") | list >>, << pagination.section_pages >>)
]
<% endif %>
<% set before = namespace(turned=false) %>
<% for section in volume %>
<% set places = section.places %>
<% if places and places[0].turned != before.turned %>
#set page(flipped: << places[0].turned >>)
<% endif %>
<% if section.continued %>
#chapter(<< section.heading ~ " " ~ say("formats.continued") >>, listed: false)
<% else %>
#chapter(<< section.heading >>)
<% endif %>
<< blocks.content(places, 2) | code >>
<% set before.turned = places[-1].turned if places else before.turned %>
<% endfor %>
<% if pagination.pages is not none %>
#place(context [#metadata((
  query(heading.where(outlined: true)).map(each => each.location().page()),
  counter(page).final().first(),
))<landmarks>])
<% endif %>
