# The same locked packages as `make setup`, for conda users:
#   conda env create -f environment.yml && conda activate covdyn
#   pip install --no-deps --no-build-isolation --editable .
name: covdyn
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - c-compiler
  - make
  - pip
  - pip:
      - -r requirements.txt
