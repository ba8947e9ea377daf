# conda env create -f environment.yml && conda activate waldboot
name: waldboot
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11,<3.14 # for later ones, a library of Snakemake's needs a C compiler
  - pip
  - pip:
      - -c requirements.lock
      - -e .
