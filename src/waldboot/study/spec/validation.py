"""Validates against a model, and words a refusal: the place, the key, the value, the way out."""

import json
import reprlib
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from waldboot.errors import UserError
from waldboot.presentation.wording import suggestion

Model = TypeVar("Model", bound=BaseModel)

_MAX_PROBLEMS = 5
_WORDING = {
    "tuple_type": "must be a list, such as [10, 20], and so in a grid a list of lists",
    "list_type": "must be a list",
    "dict_type": "must be a mapping of keys to values",
    "model_type": "must be a mapping of keys to values",
    "too_short": "must not be empty",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "float_parsing": "must be a number, written with a decimal point",
}


def validate(model: type[Model], data: Any, place: str) -> Model:
    """`place` starts each line of a refusal: the file, and the table if there is one."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [each for each in error.errors() if each["type"] != "default_factory_not_called"]
        # A misspelt key comes first, since it is why the right one is missing.
        problems.sort(key=lambda problem: problem["type"] != "extra_forbidden")
        lines = [f"{place}: {_describe(model, problem)}" for problem in problems[:_MAX_PROBLEMS]]
        raise UserError("\n".join(lines)) from None


def show(value: Any) -> str:
    """A value roughly as it is written in YAML, and short."""
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    shortener = reprlib.Repr()
    shortener.maxlevel, shortener.maxstring = 3, 100
    return shortener.repr(value)


def _describe(model: type[BaseModel], problem: ErrorDetails) -> str:
    location, kind = problem["loc"], problem["type"]
    key = ", ".join(f"entry {part + 1}" if isinstance(part, int) else part for part in location)
    if kind == "missing":
        return f"{key} is missing."
    if kind == "extra_forbidden":
        hint = suggestion(str(location[-1]), _owner(model, location).model_fields)
        return f"{key} = {show(problem['input'])} is not a known key. {hint}"
    text = _WORDING.get(kind) or problem["msg"]
    text = text.removeprefix("Value error, ").replace("Input should", "must").rstrip(".")
    if kind in ("int_type", "float_type") and isinstance(problem["input"], list):
        text += ". Several values of a parameter belong under `grid`"
    if location:
        text = f"{key} = {show(problem['input'])} {text}"
    elif kind == "model_type":
        text = f"the content {text}"
    return text if text.endswith("?") else f"{text}."


def _owner(model: type[BaseModel], location: tuple[int | str, ...]) -> type[BaseModel]:
    """The model that the last key of `location` should have belonged to."""
    for part in location[:-1]:
        if isinstance(part, str) and part in model.model_fields:
            annotation = model.model_fields[part].annotation
            for inner in (annotation, *get_args(annotation)):
                if isinstance(inner, type) and issubclass(inner, BaseModel):
                    model = inner
    return model
