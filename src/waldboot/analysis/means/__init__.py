"""Every test of means. One sample and one factor are its simplest layouts.

Start at `functions`, which has the six public ones. `keywords` declares what they take, and
`options` checks it. The data then go one way, through four steps.

1. Read the table into a `layout`.
   - `groups` reads a column of labels, `formula` crossed factors, and `subjects` and `wide`
     repeated measures.
   - `side_columns` adds `covariates` and `clusters`, and `pseudoreplication` looks for clusters
     that were not declared.
2. Check that the question makes sense and is within the limits.
   - `plan` lists the effects and their tests.
   - `family` lists the contrasts, with `written_contrast` for those that are given as text.
3. Compute.
   - `tests` runs the catalogue's tests on `batches`, and turns to `rare_events` where a cell is
     constant by chance.
   - `intervals` are those of one location or difference, and `contrasts` those of a family.
   - `estimates` gives each cell's location.
4. Present, as one of the two classes in `results`.
   - `answer` writes the opening lines, from the `descriptions` of the tests, `effect_words`,
     `contrast_words` and `cautions`.
   - `notes` writes what stands below the tables. `result.findings` says how a note, a warning and
     a caution differ.
   - `view` chooses what the short text shows, and `panels` what is plotted.

Data are first moved to the origin and divided by powers of two, so any magnitude works, and
`magnitudes` handles those whose parts differ vastly in size. An analysis computes in float64,
except that it resamples more than 1000 responses in float32 for the recommended test and the max-t
intervals.
"""
