# yaml-language-server: $schema=../stock.schema.json
# Assessed in hake's place when its published files cannot be had. The data are simulated from
# hake's life history; the ogives and the fishing history are made up.
extends: hake
name: Hake-like stock
species: null
archive: null

simulation:
  r0: 3
  first_year: 1984
  exploitation: [.1, .1, .2, .2, .3, .3, .3, .4, .4, .5, .5, .5, .5, .3, .3,
                 .3, .2, .15, .15, .15, .1, .1, .1, .1, .1, .1, .1, .1, .1, .1]
  selectivity: [[40, 0.5, 0.01], [36, 0.5, 0.05], [38, 0.5, 0.01]]
  index_error: 0.1
bins: {start: 23, end: 65, width: 2}
length_weight: {a: 7.0e-6, b: 2.9624}
maturity: {age50: 3, age95: 5}
recruitment:
  kappa: {median: 17.5, log_sd: 0.3}
indices:
  survey:
    q_prior: {median: 1, log_sd: 0.15}
    vulnerability: {age50: 1.2, age95: 2}
sensitivity: {}

text:
  background: null
  research_needs: null
