# Pathiravasan (2015): the bootstrap after variable selection, and of a correlation matrix.
tables:
  - &selection
    id: prm-3.3
    title: Bootstrapping regression and variable selection with n = {n}, B = 1000 and {errors} errors
    family: selection
    fixed: {n: 100, p: 4}
    each: {errors: [normal]}
  - {<<: *selection, id: prm-3.4, each: {errors: [t3]}}
  - {<<: *selection, id: prm-3.5, each: {errors: [exponential]}}
  - {<<: *selection, id: prm-3.6, each: {errors: [uniform]}}
  - {<<: *selection, id: prm-3.7, each: {errors: [mixture]}}

  # Each type's second n is the least at which the paper's test came near its level.
  - &power
    id: prm-3.8
    title: Bootstrapping the correlation matrix of {distribution} data, with B = 1000
    family: correlation
    fixed: {p: 4}
    each: {distribution: [type1]}
    grid: [{n: [100]}, {n: [400], psi: &psi [0, 0.03, 0.1]}]
  - {<<: *power, id: prm-3.9, each: {distribution: [type2]}, grid: [{n: [100]}, {n: [900], psi: *psi}]}
  - {<<: *power, id: prm-3.10, each: {distribution: [type3]}, grid: [{n: [100]}, {n: [650], psi: *psi}]}
  - {<<: *power, id: prm-3.11, each: {distribution: [type4]}, grid: [{n: [100]}, {n: [3000], psi: *psi}]}
  - {<<: *power, id: prm-3.12, each: {distribution: [type5]}, grid: [{n: [100]}, {n: [1500], psi: *psi}]}
  - {<<: *power, id: prm-3.13, each: {distribution: [type6]}, grid: [{n: [100]}, {n: [25000], psi: *psi}]}
  - {<<: *power, id: prm-3.14, each: {distribution: [type7]}, grid: [{n: [100]}, {n: [1800], psi: *psi}]}
  - <<: *power
    id: prm-3.15
    each: {distribution: [type8]}
    grid: [{n: [100]}, {n: [500], psi: *psi}]
    errata: &type8
      - as_run: {distribution: type8-as-run}
        note: The text gives type 8 a t law with 9 degrees of freedom, but the printed values come from 19.
  - {<<: *power, id: prm-3.16, each: {distribution: [type10]}, grid: [{n: [100]}, {n: [12000], psi: *psi}]}

  - &resamples
    id: prm-3.17
    title: Bootstrapping the correlation matrix of {distribution} data, with ψ = 0
    family: correlation
    fixed: {p: 4}
    each: {distribution: [type1]}
    grid: {B: &B [1000, 4000], n: [100, 400]}
  - {<<: *resamples, id: prm-3.18, each: {distribution: [type2]}, grid: {B: *B, n: [100, 900]}}
  - {<<: *resamples, id: prm-3.19, each: {distribution: [type3]}, grid: {B: *B, n: [100, 650]}}
  - {<<: *resamples, id: prm-3.20, each: {distribution: [type4]}, grid: {B: *B, n: [100, 3000]}}
  - {<<: *resamples, id: prm-3.21, each: {distribution: [type5]}, grid: {B: *B, n: [100, 1500]}}
  - {<<: *resamples, id: prm-3.22, each: {distribution: [type6]}, grid: {B: *B, n: [100, 25000]}}
  - {<<: *resamples, id: prm-3.23, each: {distribution: [type7]}, grid: {B: *B, n: [100, 1800]}}
  - <<: *resamples
    id: prm-3.24
    each: {distribution: [type8]}
    grid: {B: *B, n: [100, 500]}
    errata: *type8
  - {<<: *resamples, id: prm-3.25, each: {distribution: [type10]}, grid: {B: *B, n: [100, 12000]}}
