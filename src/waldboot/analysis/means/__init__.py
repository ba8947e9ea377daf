"""Every test of means. One sample and one factor are its simplest layouts.

The data go one way, through four steps.

- Read: `groups` for a column of labels, `formula` for crossed factors, or `subjects` and `wide` for
  repeated measures, with `side_columns` for covariates and clusters. This gives a `Layout`.
- Check: `plan` and `family` see that the limits are met, and give a `Plan` of the effects, tests
  and contrasts.
- Compute: `tests`, on `batches` and through the catalogue, and then `intervals` and `contrasts`.
- Present: `results`, from `answer`, `cautions`, `notes`, `estimates` and `shown`.

Data are first moved to the origin and divided by powers of two, so any magnitude works. An analysis
computes in float64, except that it resamples more than 1000 responses in float32 for the
recommended test and the max-t intervals.
"""
