# yaml-language-server: $schema=../stock.schema.json
# An example stock, on SIMULATED data. To assess your own, copy this file, point it at your tables
# and replace the life history. Check it with `catchbook check`; build it with `catchbook run`.

name: Example stock
simulated: true             # labels the document and every figure; delete it for real data
model: length-sra

# The units of everything in this file and in the results. Biomass is numbers × weight: here, t.
units: {length: cm, numbers: thousands, weight: kg}

# Catch at length, one entry for each fleet. CSV, TSV or Excel; long or wide; or a row per fish.
catch:
  fishery:
    file: ../../data/simulated-catch.csv    # from this file's folder
    values: numbers         # or `samples` or `proportions`, which are raised to `landings`
    unit: thousands
    length_unit: cm
    labels: midpoint        # is the bin called 26 centred on 26, or does it start there (`lower-edge`)?
    # landings: {file: ../../data/landings.csv, unit: t}
# bins: {width: 2}          # needed if there is one row per fish

# Indices of abundance: tables of year, value and, if you have it, cv.
indices:
  survey:
    file: ../../data/simulated-survey.csv
    unit: t                 # for a catch rate, leave out this and q_prior
    q_prior: {median: 1, log_sd: 0.5}
    vulnerability: {age50: 2, age95: 3}     # or a list with a value for each age
    # sigma: 0.2            # log-scale error, or `estimate`; needed if there is no cv column

# Life history. The model takes it as known, and is sensitive to linf above all.
ages: {first: 1, last: 15}
growth:
  linf: 68
  k: 0.3
  t0: -0.1
  cv: 0.08
natural_mortality: 0.35     # or a list with a value for each age
length_weight: {a: 1.0e-5, b: 3}            # kg = a × cm^b
maturity: {length50: 36, length95: 46}      # or age50 and age95, or a list

recruitment:
  sigma: 0.6
  kappa: {median: 10, log_sd: 0.5}          # or, for example, steepness: {median: 0.7, sd: 0.1}

status: {target: 0.4, limit: 0.1}           # shares of unfished spawning biomass

# Runs on L∞, M, the errors, the κ prior and the catch penalty are standard. Add yours here.
sensitivity:
  slow-growth:
    label: K × 0.9
    growth: {k: {times: 0.9}}

text:
  background: example-background.md         # your own prose; it survives every rebuild
  sources:
    growth: The simulation's true values
