# The sensitivity runs of every catch-at-age stock. A factor on a setting that a stock does not
# have is skipped, and so is a run that then changes nothing.
m-low:
  label: M × 0.8
  natural_mortality: {times: 0.8}
m-high:
  label: M × 1.2
  natural_mortality: {times: 1.2}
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
ages-light:
  label: Weight on ages × 0.5
  fishery: {compositions: {weight: {times: 0.5}}}
  fleets: {"*": {compositions: {weight: {times: 0.5}}}}
  indices: {"*": {compositions: {weight: {times: 0.5}}}}
