# What the `validation` target compares. See docs/catch-at-length.md.

# Each estimator's settings, which override those of every stock.
estimators:
  published: {model: length-sra}
  smoothed: {model: length-sra, fit: {estimator: smoothed}}
  independent-years: {model: catch-at-length, lasting_misfit: 0}
  catch-at-length: {model: catch-at-length}

simulated_stocks: 200
# Simulated from the real stocks' own models, which take turns.
test_bed_stocks: 200
# How many times each real stock is fitted with a wrong life history.
wrong_life_histories: 4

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
  Southern lingcod:
    folder: field/ss3/lingcod-south-2021
  Yellowtail rockfish:
    folder: field/ss3/yellowtail-rockfish-2025
  Vermilion rockfish:
    folder: field/ss3/vermilion-rockfish-washington-2021
    # It has no index, which Length-SRA needs.
    not_for: [published, smoothed]
  Flathead sole:
    folder: field/ss3/bering-sea-flathead-sole-2020
  Big skate:
    folder: field/ss3/big-skate-2019
  Sablefish, a test model:
    folder: field/ss3/sablefish-2015-test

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
