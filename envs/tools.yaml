# What CI needs beyond Python: `make tools` installs it in .tools.
channels:
  - conda-forge
dependencies:
  - quarto=1.9.38
  - actionlint
  - shellcheck
