"""Files that people type: TOML, checked against a model, with each mistake named by its key."""

import re
import tomllib
from collections.abc import Iterator
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from camgauge.errors import InputError
from camgauge.importers.decoding import decode

Model = TypeVar("Model", bound=BaseModel)

# Such a file has a few dozen lines. This stops a scan that was given in its place.
_LARGEST_BYTES = 1_000_000

_SYNTAX_HINTS = (
    (r"^[-+\d\s.,]+$", "Write numbers with a decimal point and no separators: 180.0, not 180,0."),
    (
        r"[\u201c\u201d\u2018\u2019\u201e]",
        'Use straight quotes, as in "left": a word processor has curled them.',
    ),
    (r"^[-+]?[\d.,]+\s*[^\d\s.,]", "Write the number alone: its unit is in the key's name."),
    (r"^[^\W\d]", 'Put words in quotes, as in hand = "left".'),
    (r"\\", "In double quotes a backslash starts an escape: use single quotes."),
)


def read_toml(path: str | PathLike[str], model: type[Model], refusal: type[InputError]) -> Model:
    """Read the file into `model`. Whatever is wrong with it is raised as `refusal`."""
    try:
        content = _parse(_text_of(Path(path), refusal), refusal)
        try:
            return model.model_validate(content)
        except ValidationError as error:
            raise _first_mistake(error.errors(), model, refusal) from None
    except InputError as error:
        raise refusal(error.cause, error.remedy, str(path), error.place) from None


def _text_of(path: Path, refusal: type[InputError]) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise refusal(f"The file cannot be read: {error.strerror}.", "Check its name and folder.") from None
    if len(data) > _LARGEST_BYTES:
        raise refusal("The file is over 1 MB, which no file of settings is.", "Check the order of the arguments.")
    # Text pasted from a drawing or a web page brings these along, and nobody can see them.
    invisible = {0xA0: " ", 0x3000: " ", 0x200B: None, 0xFEFF: None, 0x1A: None, 0x2212: "-"}
    return re.sub(r"\r\n?", "\n", decode(data)[0].translate(invisible))


def _parse(text: str, refusal: type[InputError]) -> dict[str, Any]:
    try:
        content = tomllib.loads(text)
    except RecursionError:
        raise refusal("The file's brackets nest too deeply.", "Check that it is the right file.") from None
    except tomllib.TOMLDecodeError as error:
        lines = text.split("\n")
        found = re.search(r"at line (\d+)", str(error))
        number = int(found[1]) if found else len(lines)
        line = lines[number - 1].strip()
        cause = f"{line[:80]!r} cannot be read ({str(error).split(' (at ')[0].lower()})."
        raise refusal(cause, _syntax_hint(line, text, str(error)), place=f"line {number}") from None
    if not content:
        raise refusal("The file holds no settings.", "Check that it was saved.")
    return content


def _syntax_hint(line: str, text: str, message: str) -> str:
    if "=" not in text:
        return "This is no file of settings: check the order of the arguments."
    if "overwrite" in message or "twice" in message:
        return "Give each key and each [table] once."
    value = line.partition("=")[2].partition("#")[0].strip()
    return next((hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, value)), "Write it as key = value.")


def _first_mistake(errors: list[ErrorDetails], model: type[BaseModel], refusal: type[InputError]) -> InputError:
    # A misspelt key is also a missing one; the misspelling is the cause.
    error = next((e for e in errors if e["type"] == "extra_forbidden"), errors[0])
    keys = [part for part in error["loc"] if isinstance(part, str)]
    place, given = ".".join(keys), error["input"]
    if error["type"] == "extra_forbidden":
        return refusal("There is no such key.", _suggestion(place, model), place=place)
    if error["type"] == "missing" and isinstance(error["loc"][-1], str):
        where = f" under [{'.'.join(keys[:-1])}]" if len(keys) > 1 else ""
        return refusal("This key is missing.", f"Add {keys[-1]}{where}.", place=place)
    if error["type"] in ("missing", "too_long", "tuple_type"):
        return refusal(
            f"{given!r} is not a pair.", "Write two numbers with decimal points: [72.0, 102.5].", place=place
        )
    if error["type"] in ("float_type", "int_type") and isinstance(given, str):
        return refusal(f"{given!r} is text.", "Write a number with a decimal point and no quotes.", place=place)
    wanted = re.sub(r"^(Value error, |Input |Dictionary )", "", error["msg"])
    wanted = re.sub(r"a valid dictionary.*", "a [table] of keys", wanted)
    return refusal(f"{repr(given)[:80]} is not possible.", f"It {wanted}.", place=place)


def _suggestion(key: str, model: type[BaseModel]) -> str:
    known = list(_keys_of(model))
    table, _, name = key.rpartition(".")
    beside = [k.rpartition(".")[2] for k in known if k.rpartition(".")[0] == table]
    if elsewhere := [k for k in known if k.rpartition(".")[2] == name]:
        home = elsewhere[0].rpartition(".")[0]
        return f"It belongs under [{home}]." if home else "It belongs at the top, above the first [table]."
    if close := get_close_matches(name.lower(), beside, n=1):
        return f"Did you mean {close[0]}?"
    return f"The keys here are {', '.join(beside)}."


def _keys_of(model: type[BaseModel]) -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield name
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from (f"{name}.{key}" for key in _keys_of(kind))
