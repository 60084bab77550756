# yaml-language-server: $schema=../stock.schema.json
# An example stock, on SIMULATED data. To assess your own, point this file at your length sample
# and replace the life history. Check it with `catchbook check`; build it with `catchbook run`.

name: Example stock
simulated: true             # labels the document and every figure; delete it for real data
model: catch-curve
units: {length: cm, weight: kg}

# One entry for each gear. With several, give each its `landed` tonnes (0 for a survey).
gears:
  fishery:
    file: ../../data/simulated-lengths.csv  # length and count; or a row per fish, with `bins`
    length_unit: cm
    labels: lower-edge      # does the bin called 20 start at 20, or is it centred there (`midpoint`)?
    selectivity: logistic   # or normal, flat-topped or double-normal
# bins: {width: 2}

# Life history. The result is sensitive to L∞ above all.
linf: {mean: 60, sd: 2}
mortality: {median: 1.5}    # natural mortality over the growth rate K
maturity: {length50: 35, length95: 42}
length_weight: {a: 1.0e-5, b: 3}            # kg = a × cm^b

status: {target: 0.4, limit: 0.2}           # spawning potential ratios

# Runs on L∞ and M/K are standard. Add yours here.
sensitivity:
  dome:
    label: Dome-shaped selectivity
    gears: {fishery: {selectivity: double-normal}}
