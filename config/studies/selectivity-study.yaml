# The experiment of Martell and Stewart (2013): three true selectivities, each fitted under four.
name: Time-varying selectivity in a catch-at-age model
model: catch-at-age
stock: hake-age
on_request: true   # it needs the published data, which the other studies do not
replicates: 40
estimators: [base, blocks, annual, bicubic]

# The paper's table 1.
truth:
  r0: 3.353
  steepness: 0.727
  recruitment_level: 1.3
  initial_level: 0.428
  survey_age50: 2.5
  survey_scale: 0.5
  index_error: 0.3
  age_error: 0.3

scenarios:
  fixed: {length50: [40], scale: [1.5]}
  discrete: {blocks: [1986, 1999, 2001], length50: [45, 40, 50, 40], scale: [2.5, 1.9, 2.5, 3]}
  continuous: {length50: [40], scale: [1.5], targeting: 0.25}

# Its tables 4 (one data set), 5 and 6.
published:
  source: Martell and Stewart (2013)
  note: >-
    The published DIC and RMSE are for one data set. Their effective numbers of parameters are within
    6% of the numbers estimated, and their deviance is twice the objective, so they stand beside the
    first form.
  statistics:
    penalised_dic:
      fixed: {base: 259.32, blocks: 137.58, annual: 0, bicubic: 211.08}
      discrete: {base: 634.2, blocks: 121.87, annual: 0, bicubic: 282.56}
      continuous: {base: 141.21, blocks: 40.17, annual: 0, bicubic: 160.29}
    rmse_recruitment:
      fixed: {base: 1.04, blocks: 1.04, annual: 1.06, bicubic: 1.04}
      discrete: {base: 1.04, blocks: 1.04, annual: 1.05, bicubic: 1.05}
      continuous: {base: 1.06, blocks: 1.09, annual: 1.12, bicubic: 1.05}
    rmse_index:
      fixed: {base: 0.25, blocks: 0.25, annual: 0.26, bicubic: 0.26}
      discrete: {base: 0.26, blocks: 0.26, annual: 0.26, bicubic: 0.26}
      continuous: {base: 0.26, blocks: 0.26, annual: 0.27, bicubic: 0.26}
    rmse_fishery_ages:
      fixed: {base: 0.47, blocks: 0.4, annual: 0.32, bicubic: 0.49}
      discrete: {base: 0.52, blocks: 0.35, annual: 0.29, bicubic: 0.45}
      continuous: {base: 0.52, blocks: 0.44, annual: 0.35, bicubic: 0.56}
    rmse_survey_ages:
      fixed: {base: 0.24, blocks: 0.25, annual: 0.25, bicubic: 0.24}
      discrete: {base: 0.25, blocks: 0.29, annual: 0.25, bicubic: 0.24}
      continuous: {base: 0.27, blocks: 0.29, annual: 0.3, bicubic: 0.27}
    mu_1:
      fixed: {base: -0.0914, blocks: -0.0826, annual: -0.0155, bicubic: -0.0177}
      discrete: {base: -0.0888, blocks: -0.1257, annual: -0.0111, bicubic: -0.0311}
      continuous: {base: -0.0672, blocks: -0.059, annual: -0.0209, bicubic: -0.0083}
    mu_2:
      fixed: {base: 0.1419, blocks: 0.1363, annual: 0.1346, bicubic: 0.1278}
      discrete: {base: 0.1294, blocks: 0.1496, annual: 0.1212, bicubic: 0.1375}
      continuous: {base: 0.1406, blocks: 0.1408, annual: 0.1799, bicubic: 0.1385}
    omega:
      fixed: {base: 0.1913, blocks: 0.1828, annual: 0.1749, bicubic: 0.1653}
      discrete: {base: 0.1758, blocks: 0.2066, annual: 0.1573, bicubic: 0.1786}
      continuous: {base: 0.1862, blocks: 0.1847, annual: 0.2297, bicubic: 0.1808}
    mad:
      fixed: {base: 0.0477, blocks: 0.0468, annual: 0.0642, bicubic: 0.0493}
      discrete: {base: 0.0532, blocks: 0.0628, annual: 0.0511, bicubic: 0.0548}
      continuous: {base: 0.0473, blocks: 0.0484, annual: 0.1051, bicubic: 0.0578}
  rankings:
    penalised_dic:
      fixed: [annual, blocks, bicubic, base]
      discrete: [annual, blocks, bicubic, base]
      continuous: [annual, blocks, bicubic, base]
    omega:
      fixed: [bicubic, annual, base, blocks]
      discrete: [annual, bicubic, base, blocks]
      continuous: [bicubic, base, blocks, annual]
    f_msy:
      fixed: [blocks, annual, base, bicubic]
      discrete: [annual, bicubic, blocks, base]
      continuous: [annual, blocks, base, bicubic]
    msy:
      fixed: [bicubic, annual, blocks, base]
      discrete: [annual, bicubic, blocks, base]
      continuous: [bicubic, base, annual, blocks]
    rmse_fishery_ages:
      fixed: [annual, blocks, base, bicubic]
      discrete: [annual, blocks, base, bicubic]
      continuous: [annual, blocks, base, bicubic]

# Its findings on reference points. Where it gives no number, the bound is our reading of its words.
claims:
  - {text: F at MSY is within 10%, quantity: f_msy, scenarios: [fixed],
     estimators: &four [base, blocks, annual, bicubic], lowest: -0.1, highest: 0.1}
  - {text: MSY is within 10%, quantity: msy, scenarios: [fixed], estimators: *four,
     lowest: -0.1, highest: 0.1}
  - {text: Biomass at MSY is within 10%, quantity: b_msy, scenarios: [fixed], estimators: *four,
     lowest: -0.1, highest: 0.1}
  - {text: SB₀ is within 10%, quantity: unfished_spawning_biomass, scenarios: [fixed],
     estimators: *four, lowest: -0.1, highest: 0.1}
  - {text: Ignoring the blocks puts F at MSY too high, quantity: f_msy, scenarios: [discrete],
     estimators: [base], lowest: 0}
  - {text: F at MSY is too high under every assumption, quantity: f_msy, scenarios: [continuous],
     estimators: *four, lowest: 0}
