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

# Assessments with ages, which are imported and fitted as they come.
aged_stocks:
  Gulf of Maine cod: {folder: field/asap/gulf-of-maine-cod-2017}
  Georges Bank haddock: {folder: field/asap/georges-bank-haddock-2021}
  US pollock: {folder: field/asap/pollock-2017}
  North Sea cod 2015: {folder: field/lowestoft/north-sea-cod-2015}
  North Sea cod 2017: {folder: field/lowestoft/north-sea-cod-2017}
  North Sea herring: {folder: field/lowestoft/north-sea-herring-2015}
  American plaice: {folder: field/lowestoft/american-plaice-2017}
  Pacific hake 2025: {folder: field/ss3/pacific-hake-2025}
