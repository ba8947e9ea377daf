"""A place that cannot be written to is named as the user knows it."""

import errno
import sys
from pathlib import Path

import pytest
import runs

from waldboot.errors import UserError
from waldboot.files import check_folder, replacing

pytestmark = pytest.mark.usefixtures("folder")
needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc, where nobody writes")


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("link", "it is a link to 'gone', which cannot be found"),
        ("link/cells", "'link' is a link to 'gone'"),
        ("file/deep/er", "'file' is not a folder"),
        pytest.param("/proc/new", "'/proc' takes no new file", marks=needs_proc),
    ],
)
def test_a_folder_is_refused_with_the_cause(place, cause):
    Path("link").symlink_to("gone")
    Path("file").touch()
    with pytest.raises(UserError, match=f"^Cannot write to '{place}': {cause}"):
        check_folder(Path(place))


def test_checking_leaves_nothing_behind(folder):
    check_folder(Path("not/there/yet"))
    assert not list(folder.iterdir())


def test_a_failed_write_names_the_file_and_not_its_scratch():
    with pytest.raises(OSError, match=r"full: 'plot\.png'"), replacing(Path("plot.png")):
        raise OSError(errno.ENOSPC, "full")


@needs_proc
@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "path"),
    [
        (["run", "--directory=/proc/new"], "/proc/new"),
        (["anova", "no.csv", "--group", "g", "--plot", "/proc/p.png"], "/proc/p.png"),
    ],
)
def test_a_command_says_so_in_one_line_before_any_work(folder, arguments, path):
    [line] = runs.waldboot(folder, *arguments, ok=False).splitlines()
    assert line.startswith(f"Error: Cannot write to '{path}': '/proc' takes no new file")
