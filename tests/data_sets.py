"""Small seeded data sets, and the commands run on them in this process."""

import json

import numpy as np
import pandas as pd
from typer.testing import CliRunner

from waldboot.cli.main import app


def groups(sizes=(24, 30, 36), seed=1):
    rng = np.random.default_rng(seed)
    labels = np.repeat(list("abcde"[: len(sizes)]), sizes)
    spread = np.repeat(np.arange(1, len(sizes) + 1), sizes)[:, None]
    values = 10 + spread * rng.standard_normal((len(labels), 3)) + 0.4 * spread
    return pd.DataFrame(values.round(2), columns=["x", "y", "z"]).assign(g=labels)


def linear(n=60, seed=2):
    rng = np.random.default_rng(seed)
    a, b, c = rng.uniform(1, 3, (3, n))
    y, z = 4 + a + 0.2 * b + a * rng.standard_normal(n) / 3, 5 + b + rng.standard_normal(n)
    return pd.DataFrame({"y": y, "z": z, "a": a, "b": b, "c": c, "f": np.resize(list("pqr"), n)})


def command(*arguments, stdin=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def output(*arguments, stdin=None):
    """The JSON of a command that must succeed."""
    done = command(*arguments, "--seed", 1, "--resamples", 300, "--format", "json", stdin=stdin)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def refusal(*arguments):
    """The one line of a command that must fail."""
    done = command(*arguments)
    assert done.exit_code != 0
    assert not done.stdout
    [line] = done.stderr.splitlines()
    assert line.startswith("Error: ")
    return line


def decisions(result):
    return {name: (test.reject, round(test.p_value, 4)) for name, test in result.tests.items()}
