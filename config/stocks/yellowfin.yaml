# yaml-language-server: $schema=../stock.schema.json
name: Indian Ocean yellowfin
species: Thunnus albacares
model: catch-curve
units: {length: cm, weight: kg}

linf: {mean: 181.0454545, sd: 5}
mortality: {median: 1.714011976, reference_length: 140}
maturity: {length50: 103, length95: 120}
length_weight: {a: 2.459e-5, b: 2.9667}
fit: {sample_size: square-root}

gears:
  BB:
    <<: &lengths
      file: &file published:yellowfin/iotc_yft_2013_19.rda
      sheet: yft_lenfreq_2013_19
      length_unit: cm
      labels: lower-edge
    columns: {value: BB}
    landings: {file: *file, sheet: yft_catch_2013_19, unit: t, where: {gear: BB}}
    selectivity: {f1: 1, f2: 0.2}
  GI:
    <<: *lengths
    columns: {value: GI}
    landings: {file: *file, sheet: yft_catch_2013_19, unit: t, where: {gear: GI}}
    selectivity: f4
  HD:
    <<: *lengths
    columns: {value: HD}
    landings: {file: *file, sheet: yft_catch_2013_19, unit: t, where: {gear: HD}}
    selectivity: {f5: 1, f2: 0.12}
    length_weight: &line {a: 1.0622791e-5, b: 3.126843987}
  LL:
    <<: *lengths
    columns: {value: LL}
    landings: {file: *file, sheet: yft_catch_2013_19, unit: t, where: {gear: LL}}
    selectivity: f5
    length_weight: *line
  OT:
    <<: *lengths
    columns: {value: OT}
    landings: {file: *file, sheet: yft_catch_2013_19, unit: t, where: {gear: OT}}
    selectivity: f6
  PS-FS:
    <<: *lengths
    columns: {value: PS-FS}
    landings: {file: *file, sheet: yft_catch_2013_19, unit: t, where: {gear: PS-FS}}
    selectivity: {f7: 1, f2: 0.05}
  PS-LS:
    <<: *lengths
    columns: {value: PS-LS}
    landings: {file: *file, sheet: yft_catch_2013_19, unit: t, where: {gear: PS-LS}}
    selectivity: {f1: 1, f2: 0.2, f3: 0.1}

# The paper's prior medians. It gives a normal curve's steepness, which is 1/(2 sd²).
components:
  f1: {shape: normal, location: 46, sd: 6.708842348}
  f2: {shape: double-normal, location: 50, sd: 6.708842348, right_sd: 6.708842348}
  f3: {shape: normal, location: 100, sd: 6.708842348}
  f4: {shape: double-normal, location: 88, sd: 9.899494937, right_sd: 9.899494937}
  f5: {shape: logistic, location: 132, slope: 0.052828997}
  f6: {shape: double-normal, location: 68, sd: 7.071067812, right_sd: 5.656854249}
  f7: {shape: double-normal, location: 132, sd: 5.224851674, right_sd: 8.614324091}

# With the base run, the paper's five models.
sensitivity:
  single-selectivity:
    label: One dome for each gear, constant M
    mortality: {reference_length: null}
    gears: {"*": {selectivity: double-normal}}
  mixture:
    label: Constant M
    mortality: {reference_length: null}
  free-linf:
    label: Wide L∞ prior, constant M
    mortality: {reference_length: null}
    linf: {sd: 15}
  longline-dome:
    label: Dome-shaped longline
    components:
      f5: {shape: double-normal, location: null, slope: null}

# Illustrations, not proposals.
transitions:
  scenarios:
    Half the sets on floating objects: {PS-LS: {effort: 0.5}}
    Larger gillnet meshes: {GI: {location: 1.3}}

published:
  source: Medley (2023)
  estimates: {spr: 0.228, linf: 178.828, growth_shape: 124.509, mk: 1.676}

text:
  background: yellowfin-background.md
  sources:
    linf: &paper Medley (2023)
    mortality: *paper
    maturity: *paper
    length_weight: *paper
    gears: *paper
