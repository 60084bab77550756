# yaml-language-server: $schema=../stock.schema.json
name: Pacific hake, by catch at age
species: Merluccius productus
model: catch-at-age
compare_with: hake

# The archive also supplies life history, priors, errors and the form of selectivity: for the
# fishery, one spline on length with 7 knots. Whatever is set here overrides it.
archive:
  layout: iscam
  dat: published:hake-age/PHake2010.dat
  ctl: published:hake-age/PHake2010.ctl
units: {numbers: billions, weight: kg}

# The quirks reproduce the original program. The run `no-quirks` shows what they do.
quirks: {objective_offset: 0.1}   # its two flat priors
fishery:
  selectivity: {ends: flat, quirks: {yearly_length_range: true}}
  compositions: {quirks: {doubled: true}}
indices:
  survey:
    unit: million t
    selectivity: {mean_one: true}
    compositions: {quirks: {doubled: true, as_catch: true}}
    quirks: {unfitted_years_count: true}

# With the base run, the first three are the paper's models (a) to (d).
sensitivity:
  blocks:
    label: Selectivity in four blocks
    fishery: {selectivity: {blocks: [1986, 1999, 2001]}}
  annual:
    label: Annual selectivity
    fishery:
      selectivity: {along: age, yearly: true, penalties: &changing {time_curvature: 0.0666666667}}
  bicubic:
    label: Bicubic selectivity
    fishery:
      selectivity: {along: age, ends: natural, year_knots: 12, penalties: *changing}
  length-sra:
    label: Selectivity from Length-SRA
    fishery: {selectivity: {shape: length-sra, stock: hake}}
  no-quirks:
    label: Without the quirks
    quirks: {objective_offset: 0}
    fishery:
      selectivity: {quirks: {yearly_length_range: false}}
      compositions: {quirks: {doubled: false}}
    indices:
      survey:
        compositions: {quirks: {doubled: false, as_catch: false}}
        quirks: {unfitted_years_count: false}

text:
  background: hake-age-background.md
  caveats:
    - This re-analyses data to 2009 with the settings of a simulation study. It is not current
      management advice.
