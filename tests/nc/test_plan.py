import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from camgauge.cam.design import mechanism_of
from camgauge.cam.projection import project
from camgauge.nc.plan import plan_for
from camgauge.reports.plan_folder import write_plan
from tests.cams import inspect, published
from tests.reference import Cam

DESIGN, BALL_MM = published(name="cam'\nGOTO/0,0,0 $"), 2.0
CAM = mechanism_of(DESIGN)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    write_plan(DESIGN, plan_for(CAM, (88, 95, 102), BALL_MM, np.radians(1.5)), folder)
    return folder


def read(folder):
    table = pd.read_csv(folder / "plan.csv")
    return table, table.filter(like="nominal").to_numpy(), table[["i", "j", "k"]].to_numpy()


def test_points_and_normals_are_those_of_the_second_model(folder):
    table, points, normals = read(folder)
    second = Cam(DESIGN)
    for (wall, radius_mm), track in table.groupby(["wall", "track_radius_mm"]):
        place = 0, 1 if wall == "drive wall" else -1, np.radians(track.cam_deg.to_numpy())
        place += (second.l_at(*place, radius_mm),)
        np.testing.assert_allclose(points[track.index], second.wall(*place), atol=1e-5)
        np.testing.assert_allclose(normals[track.index], second.wall(*place, 1.0) - second.wall(*place), atol=1e-5)


def test_denser_in_the_index_and_repeated_at_the_end(folder):
    table, points, _ = read(folder)
    steps, at = table.cam_deg.diff(), table.cam_deg % 360
    assert steps[at < 120].median() < 0.7 * steps[at > 120].median()
    repeats = table.repeats_point.dropna()
    assert list(repeats.index) == list(table.index[-4:])
    np.testing.assert_array_equal(points[-4:], points[repeats.to_numpy(int) - 1])


def test_points_simulated_from_a_plan_inspect_cleanly(folder):
    _, points, normals = read(folder)
    centres = points + BALL_MM * normals + np.random.default_rng(0).normal(size=points.shape) / 1000
    summary = inspect(DESIGN, centres, BALL_MM).summary
    assert (summary.verdict, summary.warnings, summary.points.used) == ("pass", [], len(points))
    assert summary.indexing_accuracy_arcsec < 1.5
    assert abs(summary.causes.centre_distance_um.value) < 3


def test_the_program_probes_the_table_and_its_ball_never_meets_metal(folder):
    text = (folder / "plan.dmi").read_text(encoding="ascii")
    assert not any(line.endswith("$") or line.startswith("GOTO/0,0,0") for line in text.splitlines())
    targets, route = [], []
    for word, listed in re.findall(r"^(GOTO/|PTMEAS/CART,)(.*)", text, re.MULTILINE):
        numbers = np.array(listed.split(","), dtype=float)
        if word != "GOTO/":
            targets.append(numbers)
        route.append(numbers if word == "GOTO/" else numbers[:3] + (BALL_MM + 2) * numbers[3:])
    np.testing.assert_allclose(targets, np.hstack(read(folder)[1:]), atol=1e-4)

    way = np.vstack([np.linspace(a, b, int(np.linalg.norm(b - a)) + 2) for a, b in pairwise(route)])
    way = way[(np.hypot(*way[:, :2].T) < 121 + BALL_MM) & (np.abs(way[:, 2]) < 45 + BALL_MM)]
    feet = project(CAM, way.T, BALL_MM)
    assert np.all(((feet.deviation_mm > 0) & (feet.l_mm < 102 - BALL_MM)) | (feet.l_mm < 72 - BALL_MM))


def test_the_command_names_the_arms_and_its_table_is_no_measurement(command, design_file):
    said = command("plan", design_file, "--out", "plan", "--radius", 97, "--step-deg", 3).out
    assert re.search(r"drive wall +97 .* [+-][xy] ", said)
    assert "nominal" in command("inspect", design_file, "plan/plan.csv", "--out", "out").err


def test_a_track_that_leaves_a_gap_is_warned_of(command, design_file):
    assert "will have a gap" in command("plan", design_file, "--out", "plan", "--radius", 115).out


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["--probe-radius", 18], "36 mm wide"),
        (["--radius", 200], "between 77.8 and 121.0"),
        (["--radius", 97, "--radius", 97.2], "apart"),
    ],
)
def test_refusals(command, design_file, arguments, named):
    done = command("plan", design_file, "--out", "plan", *arguments)
    assert (done.status, named in done.err, Path("plan").exists()) == (2, True, False)
