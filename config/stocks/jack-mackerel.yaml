# yaml-language-server: $schema=../stock.schema.json
name: Peruvian jack mackerel
species: Trachurus murphyi
model: length-sra
stand_in: jack-mackerel-simulated

# The archive also supplies maturity and survey vulnerability at age, the bounds and the priors.
# Whatever is set here overrides it.
archive:
  dat: published:jack-mackerel/jack_mackerel.dat
  ctl: published:jack-mackerel/jack_mackerel.ctl
  first_year: 1980
  fecundity: maturity
units: {length: cm, numbers: thousands, weight: kg}

ages: {first: 1, last: 12}
growth:
  linf: 80.77
  k: 0.09
  t0: -0.356
  cv: 0.18
natural_mortality: 0.23
length_weight: {a: 2.38e-5, b: 2.7671}
recruitment:
  sigma: 0.9
indices:
  survey:
    unit: thousand t
    sigma: estimate

sensitivity:
  as-archived:
    label: As archived
    spawning_measure: numbers
    indices:
      survey: {unit: t, sigma: 0.2}

published:
  source: Wor et al. (2018)
  estimates: {r0: 3208290, kappa: 15.54}

second_opinion: catch-at-length

text:
  background: jack-mackerel-background.md
  research_needs: jack-mackerel-research.md
  caveats:
    - >-
      The base case departs from the archived files in three ways: the index is put in tonnes,
      maturity is multiplied by weight, and the index error is estimated. These are this
      analysis's choices, not known to be the authors'.
  sources:
    growth: Wor et al. (2018)
    natural_mortality: Wor et al. (2018)
    length_weight: Wor et al. (2018)
    recruitment.sigma: Assumed by Wor et al. (2018)
    indices.survey.sigma: This analysis
