"""The folders that `camgauge assemble` writes, whole or not at all."""

from pathlib import Path

from camgauge.errors import OutputError
from camgauge.reports.assembly.prediction import Prediction
from camgauge.reports.assembly.stored import kind_of
from camgauge.reports.assembly.summary import AssemblySummary, PairingSummary
from camgauge.reports.folder import whole_folder
from camgauge.reports.result import REPORT, SUMMARY, TRANSMISSION
from camgauge.reports.table import write_columns

PAIRING = "pairing.json"
_OWNED = (SUMMARY, PAIRING, TRANSMISSION, REPORT)


def check_free(out: Path) -> None:
    """Other commands write files of the same names."""
    ours = kind_of(out) == "assembly" or ((out / PAIRING).is_file() and not (out / SUMMARY).exists())
    if not ours and (taken := [name for name in _OWNED if (out / name).exists()]):
        cause = f"Its {taken[0]} is not of an assembly, and would be lost."
        raise OutputError(cause, "Give --out a folder of its own.", str(out))


def write_assembly(out: Path, summary: AssemblySummary, prediction: Prediction, *, report: bool) -> None:
    with whole_folder(out, owned=_OWNED) as staging:
        (staging / SUMMARY).write_text(summary.model_dump_json(indent=2) + "\n", encoding="utf-8")
        write_columns(staging / TRANSMISSION, prediction.columns())
        if report:
            from camgauge.reports.assembly.page import assembly_page

            (staging / REPORT).write_text(assembly_page(summary, prediction), encoding="utf-8")


def write_pairing(out: Path, summary: PairingSummary, *, report: bool) -> None:
    with whole_folder(out, owned=_OWNED) as staging:
        (staging / PAIRING).write_text(summary.model_dump_json(indent=2) + "\n", encoding="utf-8")
        if report:
            from camgauge.reports.assembly.page import pairing_page

            (staging / REPORT).write_text(pairing_page(summary), encoding="utf-8")
