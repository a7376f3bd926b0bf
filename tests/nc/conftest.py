import json
import re
from pathlib import Path

import pytest

from tests.cams import PUBLISHED_TOML
from tests.kinds import CONTENTS, changed


@pytest.fixture
def design_file(tmp_path):
    file = tmp_path / "design.toml"
    file.write_text(PUBLISHED_TOML, encoding="utf-8")
    return file


@pytest.fixture
def drawing(tmp_path):
    """Writes the design file of one of `tests.kinds`."""

    def typed(value):
        if isinstance(value, dict):
            return f"{{{', '.join(f'{key} = {typed(each)}' for key, each in value.items())}}}"
        return f"[{', '.join(map(typed, value))}]" if isinstance(value, list | tuple) else json.dumps(value)

    def write(name, **tables):
        lines = (f"{table} = {typed(keys)}\n" for table, keys in changed(CONTENTS[name], **tables).items())
        (tmp_path / "drawing.toml").write_text("".join(lines), encoding="utf-8")
        return tmp_path / "drawing.toml"

    return write


@pytest.fixture
def machine(tmp_path):
    """The options for a stored machine file, cut short at some table or with keys changed."""

    def write(name, up_to=None, **keys):
        text = (Path(__file__).parent / f"{name}.toml").read_text(encoding="utf-8")
        text = text[: text.index(up_to)] if up_to else text
        for key, value in keys.items():
            text = re.sub(rf"{key} = .*", "" if value is None else f"{key} = {value}", text, count=1)
        (tmp_path / "machine.toml").write_text(text, encoding="utf-8")
        return "--machine", "machine.toml"

    return write


@pytest.fixture
def correct(command):
    """Runs the command, and returns what it said, on one line."""

    def run(*arguments, out="out"):
        done = command("correct", *arguments, "--out", out, "--no-report")
        assert done.status == 0, done.err
        return " ".join(done.out.split())

    return run
