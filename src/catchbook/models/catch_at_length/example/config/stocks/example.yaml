# yaml-language-server: $schema=../stock.schema.json
# An example stock, on SIMULATED data. To assess your own, copy this file, point it at your tables
# and replace the life history. Check it with `catchbook check`; build it with `catchbook run`.

name: Example stock
simulated: true             # labels the document and every figure; delete it for real data
model: catch-at-length

# The units of everything in this file and in the results. Biomass is numbers × weight: here, t.
units: {length: cm, numbers: thousands, weight: kg}

# One entry for each fleet. Lengths are samples, and years may lack them.
catch:
  fishery:
    file: ../../data/simulated-lengths.csv  # from this file's folder
    length_unit: cm
    # labels: midpoint      # needed if bins are called 26, not 25-27
    # sex_column: sex       # if fish were sexed
    landings: {file: ../../data/simulated-landings.csv, unit: t}
    # ages: {file: ../../data/otoliths.csv, length_unit: cm}    # year, age and perhaps length
    # discards: {file: ../../data/discards.csv, unit: t, mortality: 0.5}

# Indices of abundance: tables of year, value and, if you have it, cv. There may be none.
indices:
  survey:
    file: ../../data/simulated-index.csv
    unit: t                 # for a catch rate, leave out this and q_prior
    q_prior: {median: 1, log_sd: 0.4}
    sigma: 0.2              # log-scale error, or `estimate`
    vulnerability: {age50: 1.08, age95: 2.08}
    # lengths: {file: ../../data/survey-lengths.csv, length_unit: cm}   # in place of vulnerability

# Growth and M are the centres of priors. These are a little off the simulation's true values.
ages: {first: 1, last: 20}
growth:
  linf: 68.6
  k: 0.218
  t0: -0.11
  cv: 0.102
natural_mortality: 0.372    # or a list with a value for each age
# life_history_sd: {linf: 0.03, k: 0.1, natural_mortality: 0.15}        # 0 fixes a value
# males: {growth: {linf: 58, k: 0.3, t0: -0.1, cv: 0.1}, natural_mortality: 0.4}
length_weight: {a: 1.0e-5, b: 3}            # kg = a × cm^b
maturity: {length50: 35.8, length95: 43}    # or age50 and age95, or a list

recruitment:
  sigma: 0.61
  steepness: {median: 0.75, sd: 0.1}
# initial_exploitation: {median: 0.1, log_sd: 1}    # if fishing began before the landings do

status: {target: 0.4, limit: 0.1}           # shares of unfished spawning biomass

# Runs on the priors and the errors are standard. Add yours here.
sensitivity:
  no-dome:
    label: No dome
    selectivity: {fishery: {domed: false}}
