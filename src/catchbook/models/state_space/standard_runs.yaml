# The sensitivity runs of every state-space stock. It estimates its own variances, so M is the one
# assumption that can be scaled.
m-low:
  label: M × 0.8
  natural_mortality: {times: 0.8}
m-high:
  label: M × 1.2
  natural_mortality: {times: 1.2}
