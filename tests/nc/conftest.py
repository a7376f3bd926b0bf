import pytest

from tests.cams import PUBLISHED_TOML


@pytest.fixture
def design_file(tmp_path):
    file = tmp_path / "design.toml"
    file.write_text(PUBLISHED_TOML, encoding="utf-8")
    return file
