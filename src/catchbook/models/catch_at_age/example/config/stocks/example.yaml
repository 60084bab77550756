# yaml-language-server: $schema=../stock.schema.json
# An example stock, on SIMULATED data. To assess your own, copy this file, point it at your tables
# and replace the life history. Check it with `catchbook check`; build it with `catchbook run`.

name: Example stock
simulated: true             # labels the document and every figure; delete it for real data
model: catch-at-age

# The units of everything in this file and in the results. Biomass is numbers × weight: here, t.
units: {numbers: thousands, weight: kg}

ages: {first: 1, last: 8}                   # older fish in your tables join the last age
natural_mortality: 0.3                      # or a list with a value for each age
maturity: {age50: 3, age95: 4.5}            # or a list
spawning_timing: 0.25                       # the share of the year that has passed
weight_at_age:                              # or a list, if it is the same every year
  file: ../../data/simulated-weights.csv    # from this file's folder
  unit: kg

recruitment:
  sigma: 0.6                                # or `estimate`
  steepness: {alpha: 6, beta: 3}            # a beta prior from 0.2 to 1, or a fixed number
  r0: {median: 15000, log_sd: 1}

fishery:
  landings: {file: ../../data/simulated-landings.csv, unit: t}
  sigma: 0.05                               # the log-scale error of the landings
  # Numbers or proportions. Years down and ages across, the reverse, or one row for each of both.
  compositions:
    file: ../../data/simulated-catch-ages.csv
    likelihood: multinomial                 # or `robust`, or `logistic`
    # sample_size: 100                      # needed if there is no `sample size` column
    # weight: francis                       # tunes the sample sizes to the fit
  selectivity:
    shape: logistic                         # or `spline`, `coefficients` or `length-sra`
    yearly: true                            # or `blocks: [2012]`; or neither, for no change
    drift: {age50: 0.1}                     # the sd of a year's step in the midpoint

# Indices of abundance: tables of year, value and, if you have it, cv.
indices:
  survey:
    file: ../../data/simulated-survey.csv
    unit: t                                 # leave it out for a catch rate
    timing: 0.5
    compositions: {file: ../../data/simulated-survey-ages.csv}
    selectivity: {shape: logistic}          # without ages: `selectivity: fishery`, or `vulnerability`

reference_points: {selectivity_years: 3, weight_years: 5}
status: {target: 0.4, limit: 0.1}           # shares of unfished spawning biomass

# Runs on M, the errors and the weight on the ages are standard. Add yours here.
sensitivity:
  constant-selectivity:
    label: Constant selectivity
    fishery: {selectivity: {yearly: false, drift: {age50: null}}}
