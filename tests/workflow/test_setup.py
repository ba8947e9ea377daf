"""scripts/setup.sh, on a project of one empty wheel and with no network."""

import os
import shutil
import sys

import pytest
import runs

sys.path.append(str(runs.ROOT / "scripts"))
import install

BACKEND = """
import zipfile

def build_editable(folder, config_settings=None, metadata_directory=None):
    about = "Metadata-Version: 2.1\\nName: tiny\\nVersion: 1"
    with zipfile.ZipFile(f"{folder}/tiny-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tiny.py", "")
        wheel.writestr("tiny-1.dist-info/METADATA", about)
        wheel.writestr("tiny-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        wheel.writestr("tiny-1.dist-info/RECORD", "")
    return "tiny-1-py3-none-any.whl"
"""
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]'


def test_uv_gets_pips_configuration_and_pip_takes_over_when_uv_fails(tmp_path):
    (tmp_path / "scripts").mkdir()
    for name in ("setup.sh", "install.py"):
        shutil.copy(runs.ROOT / "scripts" / name, tmp_path / "scripts")
    for name, text in {
        "backend.py": BACKEND,
        "pyproject.toml": PYPROJECT,
        "requirements.lock": "",
        "mine.txt": "",
        "pip.conf": f"[global]\nindex-url = {tmp_path.as_uri()}\n[install]\nconstraint = mine.txt",
        "uv": '#!/bin/sh\necho "uv $* from $UV_DEFAULT_INDEX"\nexit 1',
    }.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "uv").chmod(0o755)
    env = {
        "PATH": f"{tmp_path}{os.pathsep}{runs.ENVIRONMENT['PATH']}",
        "PIP_CONFIG_FILE": str(tmp_path / "pip.conf"),
        "PIP_NO_INDEX": "1",
    }
    output = runs.call(["scripts/setup.sh"], tmp_path, env=env)
    for expected in (
        "--constraint=mine.txt",
        "--no-index",
        f"from {tmp_path.as_uri()}",
        "with pip",
    ):
        assert expected in output
    runs.call([".venv/bin/python", "-c", "import tiny"], tmp_path)
    assert runs.call(["scripts/setup.sh"], tmp_path, env=env) == ""


def test_the_environment_beats_the_install_section_which_beats_the_global_one():
    listing = """\
:env:.cert='/mine.pem'
:env:.no-index='false'
download.index-url='file:///unused'
global.cert='/theirs.pem'
global.extra-index-url='\\nfile:///a\\nfile:///b'
global.find-links='/general'
install.find-links='/one /two'
"""
    arguments, variables = install.for_uv(install.pip_settings(listing))
    assert arguments[2:] == ["--find-links=/one", "--find-links=/two"]
    assert variables == {"SSL_CERT_FILE": "/mine.pem", "UV_EXTRA_INDEX_URL": "file:///a file:///b"}


def test_a_setting_that_uv_would_ignore_leaves_the_work_to_pip():
    with pytest.raises(install.UntranslatableError, match="require-hashes"):
        install.for_uv({"require-hashes": "true"})
