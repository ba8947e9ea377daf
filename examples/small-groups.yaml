# yaml-language-server: $schema=../workflow/schemas/study.schema.json
# snakemake --cores 2 --config study=examples/small-groups.yaml
title: How small can the groups be?
tables:
  - id: small-groups
    title: Three small groups with unequal spread
    family: manova
    fixed: {distribution: lognormal, m: 3, B: 400}
    grid: # the product, first key slowest
      sizes: [[15, 15, 15], [10, 20, 40]]
      sigmas: [[1, 1, 1], [1, 2, 3]]
