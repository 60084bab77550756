# yaml-language-server: $schema=../stock.schema.json
# An example stock, on SIMULATED data. To assess your own, copy this file, point it at your tables
# and replace the life history. Check it with `catchbook check`; build it with `catchbook run`.

name: Example stock
simulated: true             # labels the document and every figure; delete it for real data
model: state-space

# The units of everything in this file and in the results. Biomass is numbers × weight: here, t.
units: {numbers: thousands, weight: kg}

# Older fish in your tables join the last age. Zeros count as missing, so end where they begin.
ages: {first: 1, last: 6}
f_ages: [2, 4]                              # Fbar is the mean F over these ages

# Each of these can also be a table by year and age: {file: ...}, and for weights a `unit`.
natural_mortality: 0.25
maturity: [0, 0.2, 0.7, 1, 1, 1]
weight_at_age: [0.2, 0.6, 1.2, 1.9, 2.6, 3.6]

recruitment: {model: constant}              # or `random-walk`, `ar1`, `beverton-holt`, ...

# Each entry of a list such as `sd` is an age, or a range of ages, with a parameter of its own.
fishery:
  # Years down and ages across, the reverse, or one row for each of both.
  numbers: {file: ../../data/simulated-catch.csv, unit: thousands}
  sd: [1, 2, 3-6]
  # variance_link: [1-6]                    # for aged samples, in which rare ages are less sure
  # weights: {file: ../../data/catch-cvs.csv}    # with `weights_are: cvs`

indices:
  spring:
    file: ../../data/simulated-spring.csv
    timing: 0.2                             # the share of the year that has passed
    q: [1, 2, 3-6]                          # a free q at every old age can hide fish
    correlation: ar1                        # a survey's good years lift all ages together
  autumn:
    file: ../../data/simulated-autumn.csv
    timing: 0.75

# fixed: {"n_sd:2-6": 0.1}                  # holds a parameter, by its name in the results

# Agreed reference points, in t and Fbar. Without them, the document states no status.
status: {blim: 50000, bpa: 70000, msy_btrigger: 70000, fmsy: 0.32, fpa: 0.45}

# Runs on M are standard. Add yours here.
sensitivity:
  random-walk:
    label: Random-walk recruitment
    recruitment: {model: random-walk}
