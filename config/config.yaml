# Every key is described in README.md in this folder.
stocks:
  - hake
  - jack-mackerel
seed: 1
renderer: auto
formats: [html, pdf, docx]
mirrors:
  - ../shared/data
