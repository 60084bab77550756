# Every stock in config/stocks is built, unless some are listed here.
# stocks: [example]
seed: 1
renderer: auto              # Quarto if it is installed; otherwise pandoc and typst
formats: [html, pdf, docx]
mirrors: []
