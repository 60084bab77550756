# The simulation-evaluation of Wor et al. (2018), sections 2.2 and 2.3.
name: Length-SRA simulation study
replicates: 200
estimators: [published, draft-2017, smoothed]

life_history:
  units: {length: cm, numbers: fish, weight: kg}
  ages: {first: 1, last: 20}
  growth: {linf: 68, k: 0.3, t0: -0.1, cv: 0.08}
  natural_mortality: 0.356675   # survival 0.7
  length_weight: {a: 3.0e-5, b: 3}
  # Weight less 0.5 kg
  spawning_output: [0.0, 0.46325, 1.59351, 2.84356, 4.03634, 5.0827, 5.95381, 6.65451,
    7.20508, 7.63068, 7.95588, 8.2023, 8.38791, 8.52711, 8.63116, 8.70875, 8.76652,
    8.80947, 8.84137, 8.86505]
  recruitment:
    sigma: 0.6
    kappa: {median: 10, log_sd: 0.5}
  indices:
    survey:
      q_prior: {median: 1, log_sd: 0.5}
      vulnerability: [0, 0.5, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
bins: {start: 25, end: 73, width: 2}

scenarios:
  CC: {selectivity: constant, exploitation: contrast}
  CO: {selectivity: constant, exploitation: one-way-trip}
  CR: {selectivity: constant, exploitation: ramp}
  VC: {selectivity: time-varying, exploitation: contrast}
  VO: {selectivity: time-varying, exploitation: one-way-trip}
  VR: {selectivity: time-varying, exploitation: ramp}
  linf-0.9:
    same_draws_as: CC
    assumed: {growth: {linf: {times: 0.9}}}
  linf-1.1:
    same_draws_as: CC
    assumed: {growth: {linf: {times: 1.1}}}

# The paper's findings. Where it gives no number, the bounds are our reading of its words.
claims:
  - {text: R₀ is a little high, quantity: r0, scenarios: [CC, CO, VO], lowest: 0, highest: 0.1}
  - {text: R₀ is low, quantity: r0, scenarios: [CR, VC, VR], highest: 0}
  - {text: κ is all but unbiased, quantity: kappa, scenarios: &six [CC, CO, CR, VC, VO, VR],
     lowest: -0.05, highest: 0.05}
  - {text: Depletion is low, quantity: depletion, scenarios: *six, highest: 0}
  - {text: Depletion is within 17%, quantity: depletion, scenarios: *six, lowest: -0.17, highest: 0.17}
  - {text: Target yield is within 9%, quantity: yield_target, scenarios: *six, lowest: -0.09, highest: 0.09}
  - {text: The target rate is high, quantity: u_target, scenarios: *six, lowest: 0}
  - {text: The target rate is far too high under the ramp, quantity: u_target, scenarios: [CR, VR], lowest: 0.2}
  - {text: q is high, quantity: q, scenarios: *six, lowest: 0}
