"""What another workflow brings when it uses ours: its config, and copies of our studies."""

import difflib
import logging
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from waldboot.locations import STUDIES
from waldboot.pipeline.invocation import Invocation
from waldboot.presentation.wording import listed
from waldboot.study.expansion import Study
from waldboot.study.spec.models import Settings

_COPIED_STUDIES = Path("config/studies")

_log = logging.getLogger(__name__)


def settings(
    config: Mapping[str, Any], invocation: Invocation
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Our keys of `config`: those that outrank a study's values, and those that are defaults.

    What the outer workflow's `configfile` says is a default, as in our own config.yaml.
    """
    outer, in_files, typed = invocation.outer_config, invocation.file_config, invocation.config
    overrides, defaults = {}, {}
    for key, value in config.items():
        if key in outer and key not in Settings.model_fields:
            if meant := difflib.get_close_matches(str(key), Settings.model_fields, 1, 0.75):
                _log.warning(f"waldboot ignores the key '{key}'. Did you mean '{meant[0]}'?")
        elif key not in typed and key in in_files and in_files[key] == value:
            defaults[key] = value
        else:
            overrides[key] = value
    return overrides, defaults


def warn_of_edited_copies(study: Study | None) -> None:
    """snakedeploy copies the built-in studies, and so does a clone that was installed from."""
    edited = (file for file in _edited_copies() if not (study and file.samefile(study.file)))
    if names := list(map(str, edited)):
        _log.warning(
            f"Ignoring {listed(names)}: the built-in studies are read from {STUDIES}. To run a "
            "file of your own, give its tables new ids and name it with --config study=FILE."
        )


def _edited_copies() -> Iterator[Path]:
    if (_COPIED_STUDIES / "paper.yaml").exists():
        for file in filter(Path.is_file, sorted(_COPIED_STUDIES.glob("*.yaml"))):
            ours = STUDIES / file.name
            if not ours.exists() or ours.read_bytes() != file.read_bytes():
                yield file
