"""The tests of Rajapaksha and Olive, which allow for unequal covariance matrices."""

from waldboot.methods.groups import needs, wald
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.regions import WaldTest

_SOURCE = "Rajapaksha and Olive"


def large_sample(batch: Batch) -> WaldTest:
    df = batch.conventions.large_sample_df or min(batch.means.sizes)
    return batch.on_chosen_scale(wald.large_sample_test(batch.means, batch.alpha, df))


def bootstrap_cutoff(batch: Batch) -> WaldTest:
    test = wald.bootstrap_cutoff_test(batch.means, batch.resampled_means, batch.level("pooled"))
    return batch.on_chosen_scale(test)


def _region(name: str, title: str) -> Entry:
    def compute(batch: Batch) -> WaldTest:
        return getattr(batch.region_tests, name)

    return Entry(name, title, _SOURCE, compute, [needs.chosen_dispersion], follows_choices=True)


ENTRIES = (
    Entry("large_sample", "Large sample", _SOURCE, large_sample, [needs.per_group_inverse]),
    Entry(
        "bootstrap_cutoff", "Bootstrap cutoff", _SOURCE, bootstrap_cutoff, [needs.pooled_inverse]
    ),
    _region("prediction_region", "PR"),
    _region("bickel_ren", "BR"),
)
