<% macro picture(figure, level) %>
<% set drawing = drawing_of(figure) %>
picture(label: << figure.label >>, title: << figure.title >>, level: << level >>, file: << figure_file(figure) >>,
  alt: << figure.alt or figure.title >>, shape: << drawing.width / drawing.height >>, notes: << notes_under(figure) >>),
<% endmacro %>

<% macro cautions() %>
<% if document.cautions %>
#cautions(<< say("formats.cautions", count=document.cautions | length) >>, << document.cautions >>)
<% endif %>
<% endmacro %>

<% macro logo(share) %>
image("logo.svg", width: << share * document.logo.width >> * 1in, alt: << say("formats.logo", organisation=document.organisation) >>)
<% endmacro %>

<% macro findings(level, size) %>
<% if document.headlines %>
#headlines(size: << size >>, (
<% for each in document.headlines %>
  (label: << each.label >>, value: << each.value >>, unit: << each.unit >>, interval: << each.interval >>),
<% endfor %>
))
<% endif %>
<% if document.chart %>
#pictures(half: << document.chart.half >>, << picture(document.chart, level) | code >>)
<% endif %>
<% if document.findings %>
#text(size: 0.9em, list(spacing: 0.65em, ..<< document.findings >>))
<% endif %>
<% if document.findings_note %>
#block(above: 1em, small-print((<< document.findings_note >>,)))
<% endif %>
<% endmacro %>

<# `level` is that of the section's own subheadings. Bookmarks may not skip one. #>
<% macro content(places, level) %>
<% set under = namespace(level=level) %>
<% for place in places %>
<% set block = place.blocks[0] %>
<% if not loop.first and place.turned != loop.previtem.turned %>
#set page(flipped: << place.turned >>)
<% endif %>
<% if kind(block) == "Heading" %>
#subheading(<< block.text >>, << level >>)
<% set under.level = level + 1 %>
<% elif kind(block) == "Paragraph" %>
#paragraph(<< block.text >>)
<% elif kind(block) == "Bullets" %>
#list(..<< block.items >>)
<% elif kind(block) == "Facts" %>
#facts(<< block.items >>)
<% elif kind(block) == "Figure" %>
#pictures(half: << block.half >>, floats: << place.floats >>,
<% for figure in place.blocks %><< picture(figure, under.level) | code >><% endfor %>)
<% else %>
#data-table(label: << block.label >>, title: << title_of(block) >>, level: << under.level >>,
again: << ((block.label or block.title) ~ " " ~ say("formats.continued")) >>, whole: << stays_whole(block) >>, notes: << notes_under(block) >>,
<< table_arguments(block, place) >>)
<% endif %>
<% endfor %>
<% endmacro %>
