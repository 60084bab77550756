# The kinds of scenario in the paper's supplement: other error levels, a wrong prior on κ, and none.
# The values are our own. Each departs from scenario CC in one way.
extends: length-sra
name: Length-SRA under other errors and priors
estimators: [published, smoothed]
replicates: 100

scenarios:
  CC: {}
  low-error: {same_draws_as: CC, catch_error: 0.05, index_error: 0.1}
  high-error: {same_draws_as: CC, catch_error: 0.3, index_error: 0.4}
  kappa-prior-low:
    same_draws_as: CC
    assumed: {recruitment: {kappa: {median: 5}}}
  kappa-prior-high:
    same_draws_as: CC
    assumed: {recruitment: {kappa: {median: 20}}}
  no-kappa-prior:
    same_draws_as: CC
    assumed: {recruitment: {kappa: {median: null, log_sd: null}}}
claims: []
