# Python, Pango and railcst without make or apt. In this folder:
#   conda env create --file environment.yml && conda activate railcst
name: railcst
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pango
  - pip
  - pip:
      - --constraint constraints.txt
      - .
