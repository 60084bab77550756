# The sensitivity runs of every catch-at-length stock. Where growth and M are estimated, these
# move the centres of their priors. A factor on a setting that a stock does not have is skipped.
linf-0.95:
  label: L∞ prior × 0.95
  growth: {linf: {times: 0.95}}
  males: {growth: {linf: {times: 0.95}}}
linf-1.05:
  label: L∞ prior × 1.05
  growth: {linf: {times: 1.05}}
  males: {growth: {linf: {times: 1.05}}}
m-low:
  label: M prior × 0.8
  natural_mortality: {times: 0.8}
  males: {natural_mortality: {times: 0.8}}
m-high:
  label: M prior × 1.2
  natural_mortality: {times: 1.2}
  males: {natural_mortality: {times: 1.2}}
known-life-history:
  label: Growth and M as given
  life_history_sd: {linf: 0, k: 0, cv: 0, natural_mortality: 0, t0: 0, cv_young: 0}
estimated-life-history:
  label: Growth and M estimated
  life_history: estimated
sigma-r-low:
  label: Recruitment σ × 0.75
  recruitment: {sigma: {times: 0.75}}
sigma-r-high:
  label: Recruitment σ × 1.25
  recruitment: {sigma: {times: 1.25}}
sigma-i-low:
  label: Index σ × 0.5
  indices: {"*": {sigma: {times: 0.5}, cv_multiplier: {times: 0.5}}}
kappa-wide:
  label: κ prior 3 times as wide
  recruitment: {kappa: {log_sd: {times: 3}}, steepness: {sd: {times: 3}}}
