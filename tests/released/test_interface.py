"""A program that was written against a release finds every name and option that it used."""

import json

import pins
import pytest


@pytest.mark.parametrize(
    "file", sorted(pins.RELEASES.glob("*/interface.json")), ids=lambda file: file.parent.name
)
def test_every_released_name_option_and_parameter_is_still_there(file):
    ours, theirs = pins.interface(), json.loads(file.read_text())
    assert theirs.keys() - ours.keys() == set()
    for name, parameters in theirs.items():
        by_position = [each for each in parameters if "POSITIONAL" in each]
        assert ours[name][: len(by_position)] == by_position, name
        assert set(parameters) <= set(ours[name]), name
        added = set(ours[name]) - set(parameters)
        assert all("=" in each or "*" in each for each in added), f"{name} wants a new argument"
