# conda env create -f envs/environment.yaml && conda activate catchbook
name: catchbook
channels:
  - conda-forge
dependencies:
  - python=3.11
  - quarto=1.7
  - pip
  - pip:
      - -r requirements.txt
