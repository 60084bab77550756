# The sensitivity runs of every catch-curve stock. L∞ runs move its prior; values that default to
# a function of L∞ move with it.
linf-0.9:
  label: L∞ prior × 0.9
  linf: {mean: {times: 0.9}}
linf-0.95:
  label: L∞ prior × 0.95
  linf: {mean: {times: 0.95}}
linf-1.05:
  label: L∞ prior × 1.05
  linf: {mean: {times: 1.05}}
linf-1.1:
  label: L∞ prior × 1.1
  linf: {mean: {times: 1.1}}
m-low:
  label: M/K prior × 0.8
  mortality: {median: {times: 0.8}}
m-high:
  label: M/K prior × 1.2
  mortality: {median: {times: 1.2}}
