# The sensitivity runs of every stock with Stock Synthesis's conventions. A factor on an estimated
# M moves its prior and its bounds.
m-low:
  label: M, or its prior, × 0.8
  biology: {mortality: {factor: {times: 0.8}}}
m-high:
  label: M, or its prior, × 1.2
  biology: {mortality: {factor: {times: 1.2}}}
sigma-r-high:
  label: Recruitment σ × 1.25
  recruitment: {parameters: {sigma: {value: {times: 1.25}}}}
lighter-lengths:
  label: Lengths at half their weight
  fleets: {"*": {lengths: {weight: {times: 0.5}}}}
lighter-ages:
  label: Ages at half their weight
  fleets: {"*": {ages: {weight: {times: 0.5}}}}
