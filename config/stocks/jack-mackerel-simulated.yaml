# yaml-language-server: $schema=../stock.schema.json
# Assessed in jack mackerel's place when its published files cannot be had. The data are simulated
# from its life history; the ogives and the fishing history are made up.
extends: jack-mackerel
name: Jack-mackerel-like stock
species: null
archive: null

simulation:
  r0: 3200000
  first_year: 1984
  exploitation: [.05, .05, .05, .05, .05, .05, .1, .1, .1, .1, .1, .1, .2, .2, .2,
                 .2, .2, .2, .3, .3, .3, .3, .3, .3, .2, .2, .2, .2, .2, .2]
  selectivity: [[30, 0.5, 0.05], [24, 0.5, 0.1], [28, 0.5, 0.1]]
  index_error: 0.3
bins: {start: 9.5, end: 50.5, width: 1}
maturity: {age50: 3, age95: 7}
recruitment:
  kappa: {median: 16, log_sd: 0.3}
indices:
  survey:
    q_prior: {median: 0.8, log_sd: 0.5}
    vulnerability: {age50: 3.5, age95: 7}
sensitivity:
  as-archived: null

text:
  background: null
  research_needs: null
  caveats: []
