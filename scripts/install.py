"""Installs the project into .venv, for setup.sh. It needs the standard library alone.

Usage: python scripts/install.py REQUIREMENT

uv is several times faster than pip, but reads none of pip's configuration, which on a cluster names
the mirror. So that is translated. If a setting has no translation, or uv fails, pip does the work.
"""

import ast
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

PYTHON = ".venv/bin/python"
OWN_UV = Path(".venv/.uv")

# These go in the environment, where a password in an address stays out of the list of processes.
VARIABLES = {
    "index-url": ["UV_DEFAULT_INDEX"],
    "extra-index-url": ["UV_EXTRA_INDEX_URL"],
    "trusted-host": ["UV_INSECURE_HOST"],
    "cert": ["SSL_CERT_FILE"],
    "client-cert": ["SSL_CLIENT_CERT"],
    "proxy": ["HTTP_PROXY", "HTTPS_PROXY"],
    "retries": ["UV_HTTP_RETRIES"],
}
LISTS = {"constraint", "find-links", "no-binary", "only-binary"}
FLAGS = {"no-index": "--no-index", "no-cache-dir": "--no-cache"}
IRRELEVANT = {
    *("break-system-packages", "disable-pip-version-check", "no-color", "no-input"),
    *("no-python-version-warning", "no-warn-script-location", "prefer-binary", "progress-bar"),
    *("quiet", "require-virtualenv", "root-user-action", "verbose", "config-file"),
}
FIRST_IMPORTS = (
    "import snakemake.cli, snakemake.api, snakemake.workflow, waldboot.cli.main",
    "import waldboot.reporting.tables.tabulation, waldboot.reporting.rendering, scipy.special",
)


class UntranslatableError(Exception):
    """A setting of pip that uv would ignore."""


def pip_settings(listing: str) -> dict[str, str]:
    """Those that `pip install` obeys, from the output of `pip config list`."""
    lines = re.findall(r"^(global|install|:env:)\.([^=]+)=(.*)$", listing, re.MULTILINE)
    ranked = sorted(lines, key=lambda line: ("global", "install", ":env:").index(line[0]))
    values = [(key, ast.literal_eval(value).strip()) for _, key, value in ranked]
    return {key: value for key, value in values if value}


def for_uv(settings: Mapping[str, str]) -> tuple[list[str], dict[str, str]]:
    """The arguments and the environment variables that make uv do as pip would."""
    arguments = ["--index-strategy", "unsafe-best-match"]  # pip's: all indexes count alike
    variables: dict[str, str] = {}
    for key, value in settings.items():
        if key in VARIABLES:
            variables |= dict.fromkeys(VARIABLES[key], expanded(value).replace("\n", " "))
        elif key in LISTS:
            arguments += [f"--{key}={expanded(each)}" for each in value.split()]
        elif key in FLAGS:
            if value.lower() not in ("0", "false", "no", "off"):
                arguments.append(FLAGS[key])
        elif key in ("timeout", "default-timeout"):
            variables["UV_HTTP_TIMEOUT"] = value.partition(".")[0]
        elif key == "cache-dir":
            variables["UV_CACHE_DIR"] = f"{expanded(value)}/uv"
        elif key not in IRRELEVANT:
            raise UntranslatableError(f"uv has nothing for pip's setting '{key}'")
    return arguments, variables


def expanded(place: str) -> str:
    """A path or an address."""
    return str(Path(place).expanduser()) if place.startswith("~") else place


def run(*command: str, variables: Mapping[str, str] | None = None) -> None:
    subprocess.run(command, check=True, stdout=sys.stderr, env={**os.environ, **(variables or {})})


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def ensure_pip() -> None:
    if not Path(".venv/bin/pip").exists():
        run(PYTHON, "-m", "ensurepip", "--default-pip")


def some_pip() -> tuple[list[str], str]:
    """A pip and its configuration. Borrowing that of this Python saves installing one first."""
    for python in [PYTHON] if Path(".venv/bin/pip").exists() else [sys.executable, PYTHON]:
        if python == PYTHON:
            ensure_pip()
        pip = [python, "-m", "pip", "--disable-pip-version-check"]
        done = subprocess.run([*pip, "config", "list"], capture_output=True, text=True)
        if not done.returncode:
            return pip, done.stdout
    raise UntranslatableError("pip's configuration cannot be read")


def with_uv(arguments: list[str]) -> None:
    pip, listing = some_pip()
    options, variables = for_uv(pip_settings(listing))
    if not (uv := shutil.which("uv") or shutil.which(OWN_UV / "bin/uv")):
        say("Fetching uv, a faster installer")
        fetch = ["install", "--quiet", "--only-binary=:all:", f"--target={OWN_UV}", "uv"]
        outside = {"PIP_ROOT_USER_ACTION": "ignore", "PIP_REQUIRE_VIRTUALENV": "0"}
        run(*pip, *fetch, variables=outside)
        uv = str(OWN_UV / "bin/uv")
    run(uv, "pip", "install", "--python", PYTHON, *options, *arguments, "pip", variables=variables)


def compile_modules() -> None:
    """uv leaves each module to be compiled on its first import, which suits: most never are."""
    say("Compiling the modules")
    commands = [["-c", each] for each in FIRST_IMPORTS]
    if sys.flags.dont_write_bytecode:  # and so every start would compile its imports again
        unused = "/site-packages/(pip|.*/tests)/"
        commands = [["-m", "compileall", "-qq", "-j0", "-x", unused, "src", ".venv/lib"]]
    for process in [subprocess.Popen([PYTHON, "-P", *each]) for each in commands]:
        process.wait()


def main(requirement: str) -> int:
    arguments = ["--constraint", "requirements.lock", "--editable", requirement]
    try:
        try:
            with_uv(arguments)
        except (OSError, subprocess.CalledProcessError, UntranslatableError) as error:
            reason = error if isinstance(error, UntranslatableError) else "uv did not work"
            say(f"Installing with pip, which takes a few minutes: {reason}.")
            ensure_pip()
            run(PYTHON, "-m", "pip", "install", "--disable-pip-version-check", *arguments)
        compile_modules()
    except subprocess.CalledProcessError as error:
        return error.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
