// A long table overprints itself unless its figure may break across pages.
#show figure.where(kind: table): set block(breakable: true)
#show figure.where(kind: "quarto-float-tbl"): set block(breakable: true)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: it => block(width: 100%, sticky: it.position == top, align(left, text(size: 9pt, it)))
#set table(
  inset: (x: 4pt, y: 2.7pt),
  stroke: none,
  fill: (_, y) => if y > 0 and calc.even(y) { rgb("f1f4f6") },
)
#show table: set text(size: 8.5pt, hyphenate: false)
#show table: set par(justify: false, leading: 0.45em)
#show table.cell.where(y: 0): set text(weight: "bold")
#show table.cell.where(y: 0): set align(bottom)
#show raw: set text(size: 7.5pt)
#show heading: set text(fill: rgb("0b4a70"))
