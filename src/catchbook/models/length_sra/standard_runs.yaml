# The sensitivity runs of every Length-SRA stock. A factor on a setting that a stock does not
# have is skipped, and so is a run that then changes nothing.
linf-0.9:
  label: L∞ × 0.9
  growth: {linf: {times: 0.9}}
linf-0.95:
  label: L∞ × 0.95
  growth: {linf: {times: 0.95}}
linf-1.05:
  label: L∞ × 1.05
  growth: {linf: {times: 1.05}}
linf-1.1:
  label: L∞ × 1.1
  growth: {linf: {times: 1.1}}
sigma-r-low:
  label: Recruitment σ × 0.75
  recruitment: {sigma: {times: 0.75}}
sigma-r-high:
  label: Recruitment σ × 1.25
  recruitment: {sigma: {times: 1.25}}
sigma-i-low:
  label: Index σ × 0.5
  indices: {"*": {sigma: {times: 0.5}, cv_multiplier: {times: 0.5}}}
sigma-i-high:
  label: Index σ × 2
  indices: {"*": {sigma: {times: 2}, cv_multiplier: {times: 2}}}
m-low:
  label: M × 0.8
  natural_mortality: {times: 0.8}
m-high:
  label: M × 1.2
  natural_mortality: {times: 1.2}
kappa-wide:
  label: κ prior 3 times as wide
  recruitment: {kappa: {log_sd: {times: 3}}, steepness: {sd: {times: 3}}}
strict-catch:
  label: Strict catch
  fit: {catch_penalty: 100}
  # An estimated σ is held at the base run's, so that only the penalty differs.
  indices: {"*": {sigma: {times: 1}}}
smoothed:
  label: Smoothed estimator
  fit: {estimator: smoothed}
