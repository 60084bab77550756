# yaml-language-server: $schema=../stock.schema.json
# An example stock, on SIMULATED data. This model is for assessments that `catchbook import` brings
# from Stock Synthesis, and writes a file like this for. To start from your own tables, use
# `model: catch-at-length`. Check it with `catchbook check`; build it with `catchbook run`.

name: Example stock
simulated: true             # labels the document and every figure; delete it for real data
model: ss3

# Lengths are in cm, weights in kg and numbers in thousands.
oldest_age: 15
population_bins: [4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60, 64, 68, 72, 76, 80, 84, 88, 92]

# A bare number is fixed. A parameter with a phase is estimated, from its value.
biology:
  growth: {ages: [1, 999]}  # those of the young and the old length; 999 makes that L∞
  females:
    natural_mortality:
      value: 0.372
      phase: 3
      bounds: [0.1, 0.8]
      prior: {shape: lognormal, centre: -0.99, sd: 0.15}
    young_length: {value: 15, phase: 2, bounds: [6, 30]}
    old_length: {value: 68.6, phase: 2, bounds: [50, 90]}
    k: {value: 0.218, phase: 2, bounds: [0.1, 0.5]}
    young_spread: 0.102
    old_spread: 0.102
    weight_a: 1.0e-5
    weight_b: 3
    maturity_half: 35.8
    maturity_slope: -0.41
    eggs_a: 1
    eggs_b: 0

recruitment:
  parameters:
    log_r0: {value: 10.5, phase: 1, bounds: [6, 15]}
    steepness: 0.75
    sigma: 0.61
  deviations: {years: [1985, 2018], phase: 2}

# Each fleet's data, their weights, and its selectivity.
fleets:
  trawl:
    catch: {file: ../../data/simulated-catch.csv, unit: t}
    lengths: {file: ../../data/simulated-lengths.csv}
    ages: {file: ../../data/simulated-ages.csv}
    length_selectivity:
      shape: logistic
      parameters:
        half: {value: 30, phase: 2, bounds: [15, 60]}
        width: {value: 10, phase: 2, bounds: [1, 30]}
  survey:
    index: {file: ../../data/simulated-index.csv}
    age_selectivity: {shape: logistic, parameters: {half: 1.08, width: 1}}

ensemble: false             # M is estimated, so the fit's own intervals hold its uncertainty
status: {target: 0.4, limit: 0.1}           # shares of unfished spawning biomass
