# What the `validation` target compares. See docs/catch-at-length.md.

# Each estimator's settings, which override those of every stock.
estimators:
  published: {model: length-sra}
  smoothed: {model: length-sra, fit: {estimator: smoothed}}
  catch-at-length: {model: catch-at-length}

simulated_stocks: 200

# Stock Synthesis assessments, each by its folder in data/published.yaml.
stocks:
  Gulf of Alaska cod:
    folder: field/ss3/gulf-of-alaska-cod-2022
    # Its summary is published only inside a workbook, which gives this.
    official_depletion: {2022: 0.26}
  Petrale sole:
    folder: field/ss3/petrale-sole-2023
  Northern lingcod:
    folder: field/ss3/lingcod-north-2021
