# yaml-language-server: $schema=../stock.schema.json
name: Pacific hake
species: Merluccius productus
model: length-sra
stand_in: hake-simulated

# The archive also supplies weight, spawning output and survey vulnerability at age, the bounds
# and the priors. Whatever is set here overrides it.
archive:
  dat: published:hake/hake.dat
  ctl: published:hake/hake.ctl
units: {length: cm, numbers: billions, weight: kg}

ages: {first: 1, last: 20}
growth:
  linf: 53.2
  k: 0.3
  t0: -0.5
  cv: 0.1
natural_mortality: 0.223
recruitment:
  sigma: 1.4
indices:
  survey:
    unit: million t
    sigma: 0.1

# Runs beyond the standard ones go here, for example:
#   slow-growth:
#     label: K = 0.25
#     growth: {k: 0.25}
sensitivity: {}

published:
  source: Wor et al. (2018)
  estimates: {r0: 2.96, kappa: 17.44}

second_opinion: catch-at-length
references:
  The official 2014 assessment:
    file: published:hake/assessment-history.csv
    where: {yr: "2014"}
    sexes: females
    unit: million t
    estimates: {r0: 2.35, kappa: 25.2}    # as Wor et al. quote them

text:
  background: hake-background.md
  research_needs: hake-research.md
  sources:
    growth: Wor et al. (2018)
    natural_mortality: Wor et al. (2018)
    recruitment.sigma: Taylor et al. (2014), as used by Wor et al. (2018)
    indices.survey.sigma: Wor et al. (2018)
