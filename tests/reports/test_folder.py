from pathlib import Path

import pytest

from camgauge.errors import OutputError
from camgauge.reports.folder import whole_folder

EARLIER = {"result.json": "old", "report.html": "old", "notes.txt": "mine"}


def content(folder):
    return {file.name: file.read_text(encoding="utf-8") for file in folder.iterdir()}


def write(folder, files, then=None):
    with whole_folder(folder, owned=("result.json", "report.html")) as staging:
        for name, text in files.items():
            (staging / name).write_text(text, encoding="utf-8")
        if then:
            raise then


def test_a_stale_report_goes_and_the_users_files_stay(tmp_path):
    write(tmp_path, EARLIER)
    write(tmp_path, {"result.json": "new"})
    assert content(tmp_path) == {"result.json": "new", "notes.txt": "mine"}


def test_an_interrupted_run_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "new" / "deep", {"result.json": "new"}, then=KeyboardInterrupt)
    assert content(tmp_path) == {}


@pytest.mark.parametrize("failing", range(4))
def test_a_locked_file_leaves_the_earlier_result_whole(tmp_path, monkeypatch, failing):
    write(tmp_path, EARLIER)
    rename, calls = Path.rename, []

    def locked(source, target):
        calls.append(source)
        if len(calls) == failing + 1:
            raise PermissionError(13, "The file is open in another program")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", locked)
    with pytest.raises(OutputError, match="open in another program"):
        write(tmp_path, {"result.json": "new", "report.html": "new"})
    assert content(tmp_path) == EARLIER
