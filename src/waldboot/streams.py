"""Whether this numpy gives the random numbers that waldboot's releases had.

numpy may change what a seed gives in any version (NEP 19). So each kind of draw is tried from a
fixed seed, and a digest of what it gives is compared with the released one in streams.json.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from waldboot.presentation.wording import listed

RELEASED = "released"
"""The name of the streams that gave the published digits."""

OWN_KINDS = (
    *("SFC64", "default_rng", "chisquare", "integers", "normal", "permutation", "random"),
    *("standard_exponential", "standard_normal", "standard_t", "uniform"),
)
"""What the package draws. All but the first two are methods of a generator."""

_DRAWS = 20_000  # enough to reach the rare branches, as for the tail of a normal law
_FIRST_UNTRIED = (2, 6)  # earlier versions of numpy have the released streams, but for these:
_CHANGED_IN = {"binomial": (2, 5)}


def name(plugin_code: str = "") -> str:
    """`RELEASED`, or else a name that only a numpy with the same streams gives."""
    if not (found := _changed(plugin_code)):
        return RELEASED
    return f"other-{hashlib.sha256(json.dumps(found).encode()).hexdigest()[:8]}"


def warning(plugin_code: str = "") -> str | None:
    """What to tell a user whose streams are not the released ones."""
    if not (found := _changed(plugin_code)):
        return None
    return (
        f"This numpy ({np.__version__}) gives other random numbers from {listed(found, 4)} than "
        "waldboot was released with. The results are as valid, but their digits will differ from "
        "the release's. For the same digits, install numpy 2.4."
    )


def of_version(version: str, plugin_code: str = "") -> str:
    """The streams of some numpy, for a record that has only its version."""
    doubtful = min(_CHANGED_IN.get(kind, _FIRST_UNTRIED) for kind in _drawn(plugin_code))
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < doubtful:
        return RELEASED
    return name(plugin_code) if version == np.__version__ else f"numpy-{version}"


@cache
def _drawn(plugin_code: str) -> list[str]:
    """The package's kinds, and any other that the code names."""
    return sorted(kinds().keys() & {*OWN_KINDS, *re.findall(r"\w+", plugin_code)})


def _changed(plugin_code: str) -> dict[str, str]:
    found = {kind: digest(kind) for kind in _drawn(plugin_code)}
    return {kind: each for kind, each in found.items() if each != kinds()[kind]["digest"]}


@cache
def kinds() -> dict[str, dict[str, Any]]:
    """For each kind of draw, the `calls` that try it and the released `digest`."""
    return json.loads(Path(__file__).with_name("streams.json").read_bytes())


@cache
def digest(kind: str) -> str:
    """Of three figures of each real number, since processors round the last ones differently."""
    hashed = hashlib.sha256()
    for values in _samples(kind):
        with np.errstate(over="ignore", under="ignore"):
            hashed.update(values.astype("<f2" if values.dtype.kind == "f" else "<i8").tobytes())
    return hashed.hexdigest()[:12]


def _samples(kind: str) -> Iterator[NDArray[Any]]:
    seed = np.random.SeedSequence(2, spawn_key=(1 << 40, 0, 1)).spawn(1)[0]
    rng = np.random.Generator(np.random.SFC64(seed))
    if kind == "default_rng":
        rng = np.random.default_rng(2)
    for call in kinds()[kind]["calls"]:
        if kind == "shuffle":
            rng.shuffle(values := np.array(call["x"]))
            yield values
        else:
            yield getattr(rng, kind)(**call if "x" in call else call | {"size": _DRAWS})
    yield rng.bit_generator.random_raw(8)  # which shows how much of the stream was used up
