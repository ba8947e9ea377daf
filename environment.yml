# conda env create -f environment.yml && conda activate waldboot
name: waldboot
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - pip
  - pip:
      - -c requirements.lock
      - -e .
