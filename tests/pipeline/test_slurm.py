"""Clusters that tests/workflow cannot start, by what their commands print."""

import pytest

from waldboot.errors import UserError
from waldboot.pipeline import slurm

PARTITIONS = """\
short*|30:00|4000
short*|30:00|16000
long|2-12:00:00|8000
open|infinite|1
"""


def answer(monkeypatch, text):
    monkeypatch.setattr(slurm, "_ask", lambda *command: text)


def cluster(monkeypatch, age, storage):
    answer(monkeypatch, f"AccountingStorageType   = {storage}\nMinJobAge               = {age} sec")


@pytest.mark.parametrize(
    ("age", "storage", "wanted", "used"),
    [
        (300, "(null)", "squeue", "squeue"),
        (300, "accounting_storage/none", "sacct", "squeue"),
        (120, "accounting_storage/slurmdbd", "squeue", "sacct"),
        (300, "accounting_storage/slurmdbd", "sacct", "sacct"),
    ],
)
def test_a_status_command_that_works_is_chosen(monkeypatch, age, storage, wanted, used):
    cluster(monkeypatch, age, storage)
    assert slurm.status_command(wanted, 5) == used


@pytest.mark.parametrize(("age", "interval"), [(0, 5), (180, 5), (300, 120)])
def test_a_cluster_on_which_neither_works_is_refused(monkeypatch, age, interval):
    cluster(monkeypatch, age, "(null)")
    with pytest.raises(UserError, match=f"MinJobAge={age} and no accounting"):
        slurm.status_command("squeue", interval)


@pytest.mark.parametrize(
    ("partitions", "expected"),
    [
        (None, {"runtime": 30, "mem_mb": 16000}),
        ("long", {"runtime": 60 * 60, "mem_mb": 8000}),
        ("long,short", {"runtime": 30, "mem_mb": 8000}),
        ("*", {"mem_mb": 16000}),
        ("open", {}),
        ("unknown", {}),
    ],
)
def test_the_limits_are_those_of_the_partitions_named(monkeypatch, partitions, expected):
    answer(monkeypatch, PARTITIONS)
    assert slurm.limits(partitions) == expected
