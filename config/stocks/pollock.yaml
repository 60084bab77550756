# yaml-language-server: $schema=../stock.schema.json
name: Eastern Bering Sea pollock
species: Gadus chalcogrammus
model: catch-at-age

# The 2024 base run. The archive also supplies maturity, the sd of each year's change in fishery
# and acoustic selectivity, and the weight model.
archive:
  layout: ebs-pollock
  dat: published:pollock/pm_24.dat
  covariance: published:pollock/cov_2024.dat
  selectivity_steps: published:pollock/selvar24.dat
  weights: published:pollock/wtage2024.dat
units: {numbers: millions, weight: kg}

natural_mortality: [0.9, 0.45, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3]
female_share: 0.5
spawning_timing: 0.25

# The original states weights w on sums of squares. An sd here is 1/√(2w).
# The quirks reproduce it; the run `no-quirks` drops those of the indices, ages and selectivity.
quirks: {no_constants: true, fishable_at_stock_weight: true}
recruitment:
  curve: ricker
  sigma: 1
  steepness: {alpha: 14.93209877, beta: 14.93209877, range: [0, 1], upper: 0.99}
  first_year: 1978
  skip_years: [1979]
  skip_last: 2
  level_sd: 0.70710678
  initial_sd: 2.23606798
  quirks: {steepness_as_slope: true, flat_initial_ages: true}

fishery:
  sigma: 0.05
  f_sd: 0.70710678
  compositions: {quirks: {log_offset: 0.001}}
  selectivity:
    shape: coefficients
    ages: [1, 12]
    drift: {knots: 0.70710678}
    penalties: {dome: 12.5, curvature: 0.016949153, curvature_years: {last: 2023}}
    quirks: {delayed_changes: true}

indices:
  bottom-trawl:
    unit: thousand t
    timing: 0.5
    error: covariance
    catchability: ratio-of-means
    compositions: {quirks: {log_offset: 0.001, whole_sample_sizes: true}}
    selectivity:
      shape: logistic
      free_first_age: true
      yearly: true
      step_sd: 0.5
      step_ages: [3, 14]
      drift: {first_age: 0.25}
      quirks: {first_step_from_one: true}
  acoustic:
    unit: thousand t
    timing: 0.5
    quirks: {log_offset: 0.01}
    compositions: {ages: [2, 15], quirks: {log_offset: 0.001}}
    selectivity:
      shape: coefficients
      ages: [2, 8]
      penalties: {rise: 1, curvature: 1, curvature_years: {first: 1995}}
      quirks: {young_ages_at_one: 10}
  acoustic-age-1:
    unit: millions
    timing: 0.5
    sigma: 1
    catchability: mean-log-ratio
    skip_years: [2024]
    quirks: {log_offset: 0.01, unfitted_years_count: true}
  avo: {error: normal, selectivity: acoustic}
  cpue: {error: normal, selectivity: fishery}

weight_model: {quirks: {mean_curve_fitted: true}}
reference_points: {selectivity_years: 5, selectivity_lag: 1, weight_years: 1, tier_1: true, next_catch: 1350}
status: {target: 0.4, limit: 0.2}
fit: {starts: 1}

# The model has 1,275 free parameters, so these are smaller than by default.
jitter: {starts: 12}
profiles: {points: 7}
self_test: {replicates: 16}
ensemble: {members: 16}
posterior: {chains: 4, warmup: 200, draws: 1000, target_acceptance: 0.85}

sensitivity:
  francis:
    label: Francis weights on surveys
    indices:
      bottom-trawl: {compositions: {weight: francis}}
      acoustic: {compositions: {weight: francis}}
  robust:
    label: Robust likelihood for the ages
    fishery: &robust {compositions: {likelihood: robust}}
    indices: {bottom-trawl: *robust, acoustic: *robust}
  ageing-error:
    label: With ageing error
    ageing_error: archive
  no-quirks:
    label: Without most quirks
    fishery:
      compositions: {quirks: {log_offset: 0}}
      selectivity: {quirks: {delayed_changes: false}}
    indices:
      "*": {quirks: {log_offset: 0, unfitted_years_count: false}}
      bottom-trawl:
        compositions: {quirks: {log_offset: 0, whole_sample_sizes: false}}
        selectivity: {quirks: {first_step_from_one: false}}
      acoustic:
        compositions: {quirks: {log_offset: 0}}
        selectivity: {quirks: {young_ages_at_one: null}}

published:
  source: NOAA's 2024 model
  estimates:
    spawning_biomass: 3389.5
    msy: 2242.5
    b_msy: 2310.2
    f_msy: 0.6263

text:
  background: pollock-background.md
  caveats:
    - The ABC and OFL are the largest that this model allows. They are not adopted catch limits.
