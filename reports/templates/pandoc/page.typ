#let horizontalrule = line(length: 100%, stroke: 0.5pt)
#set document(title: [$title$])
#set page(
  paper: "a4",
  margin: (x: 20mm, y: 18mm),
  footer: context text(size: 8pt, fill: luma(90))[$title$ #h(1fr) #counter(page).display()],
)
#set text(size: 10pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.55em, spacing: 0.9em)
#set heading(numbering: "1.1")
#show heading: set block(above: 1.2em, below: 0.7em)
#set table.hline(stroke: 0.6pt)
// The filter has numbered the captions already.
#set figure(numbering: none, gap: 0.5em)
#show figure: set block(spacing: 1.2em)
#show link: set text(fill: rgb("0b4a70"))

#text(size: 18pt, weight: "bold", fill: rgb("0b4a70"))[$title$] \
#text(size: 11pt)[$subtitle$]

$body$
