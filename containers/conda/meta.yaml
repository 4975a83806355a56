package:
  name: mzbayes
  version: 0.1.0

# For Bioconda, put the url and sha256 of the released source archive in place of the path,
# and give the public repository as about.home.
source:
  path: ../..

# Not noarch: the package carries the kernels' machine code, so that no job has to compile them.
build:
  number: 0
  skip: true  # [py < 311]
  script:
    - "{{ PYTHON }} -m pip install . --no-deps --no-build-isolation --no-cache-dir -vv"
    - "{{ PYTHON }} -m mzbayes.warmup"
  run_exports:
    - "{{ pin_subpackage('mzbayes', max_pin='x.x') }}"

requirements:
  # The warm-up runs the program, so building needs all that running does.
  host:
    - python
    - pip
    - setuptools >=68
    - charset-normalizer >=3.5
    - click >=8.2
    - defusedxml >=0.7
    - isospecpy >=2.2
    - matplotlib-base >=3.8
    - molmass >=2024.5
    - ms-entropy >=1.3
    - msgspec >=0.19
    - numba >=0.62
    - numpy >=2.0.1
    - openpyxl >=3.1.5
    - pandas >=3.0
    - pyarrow >=24
    - rdkit >=2024.3.5
    - scipy >=1.13
    - threadpoolctl >=3.1
    - tqdm >=4.66
  run:
    - python
    - charset-normalizer >=3.5
    - click >=8.2
    - defusedxml >=0.7
    - isospecpy >=2.2
    - matplotlib-base >=3.8
    - molmass >=2024.5
    - ms-entropy >=1.3
    - msgspec >=0.19
    - numba >=0.62
    - numpy >=2.0.1
    - openpyxl >=3.1.5
    - pandas >=3.0
    - pyarrow >=24
    - rdkit >=2024.3.5
    - scipy >=1.13
    - threadpoolctl >=3.1
    - tqdm >=4.66
    # Machine code is kept only for the versions that compiled it.
    - "{{ pin_compatible('numba', max_pin='x.x.x') }}"
    - "{{ pin_compatible('numpy', max_pin='x.x.x') }}"

test:
  commands:
    - mzbayes-annotate --version
    - python -m mzbayes.warmup --check

about:
  license: MIT AND CC-BY-4.0 AND CC-BY-SA-4.0 AND CC0-1.0 AND LicenseRef-BioCyc-Open-Databases
  license_file:
    - LICENSE
    - lib/mzbayes/database/data/ATTRIBUTION.md
  summary: Bayesian annotation of LC-MS metabolomics feature tables

extra:
  skip-lints:
    - should_be_noarch_generic  # It carries machine code, though it needs no compiler.
