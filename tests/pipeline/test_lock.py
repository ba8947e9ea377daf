"""A lock that is absent, or local to each machine, is played by a flock that does nothing."""

import errno
import time

import pytest

from waldboot.errors import UserError
from waldboot.pipeline import lock, paths

pytestmark = pytest.mark.usefixtures("folder")


@pytest.fixture(autouse=True)
def quick_pulse(monkeypatch):
    monkeypatch.setattr(lock, "_PULSE_SECONDS", 0.02)
    monkeypatch.setattr(lock, "_SILENT_PULSES", 500)  # a busy machine may be slow to write one


def unsupported(*_):
    raise OSError(errno.ENOSYS, "Function not implemented")


@pytest.mark.parametrize(("flock", "host"), [(lambda *_: None, "second"), (unsupported, "first")])
def test_a_second_workflow_is_refused_where_flock_does_not_stop_it(monkeypatch, flock, host):
    monkeypatch.setattr(lock.fcntl, "flock", flock)
    monkeypatch.setattr(lock.socket, "gethostname", lambda: "first")
    with lock.folder_lock():
        monkeypatch.setattr(lock.socket, "gethostname", lambda: host)
        with pytest.raises(UserError, match="running in this folder, on first"), lock.folder_lock():
            pass
    with lock.folder_lock():
        assert paths.LOCK.read_text().startswith(host)


def test_a_crash_on_another_machine_leaves_nothing_to_remove(monkeypatch):
    monkeypatch.setattr(lock, "_SILENT_PULSES", 2)
    paths.LOCK.parent.mkdir()
    paths.LOCK.write_text("elsewhere 12 345")
    with lock.folder_lock():
        assert "elsewhere" not in paths.LOCK.read_text()


def test_a_holder_is_warned_of_one_that_started_at_the_same_moment(caplog):
    with lock.folder_lock():
        for _ in range(200):
            paths.LOCK.write_text("elsewhere 12 345")
            time.sleep(0.03)
            if caplog.text:
                break
    assert "A workflow on elsewhere is using this folder too" in caplog.text
