"""How the benchmark of held-out fleets counts chances, and what it does without its data."""

import sys

import numpy as np
import pytest

from benchmarks import __main__ as command
from benchmarks import harness
from benchmarks._scoring import goal_chances
from benchmarks.held_out import calibration


def test_a_goal_is_met_by_the_count_that_it_needs():
    chances, came_true = zip(*goal_chances(np.full(11, 1 / 11), outcome=8), strict=True)
    assert chances == pytest.approx(np.array([4, 3, 2, 1]) / 11)
    assert came_true == (True, True, False, False)


def test_each_chance_falls_in_one_bin():
    chances, came_true = np.array([0, 0.5, 0.7, 0.75, 1]), np.array([0, 1, 0, 1, 1])
    assert calibration(chances, came_true) == [
        "said 0%, true 0% of 1",
        "none",
        "said 60%, true 50% of 2",
        "said 75%, true 100% of 1",
        "none",
        "said 100%, true 100% of 1",
    ]


def test_without_its_data_it_says_so_and_leaves_the_manual_alone(tmp_path, monkeypatch, capsys):
    page = harness.ROOT / "docs" / "benchmarks.md"
    before = page.read_bytes()
    monkeypatch.setattr(harness, "DATA", tmp_path)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setattr(sys, "argv", ["benchmarks", "held_out", "--write"])
    command.main()
    assert "Skipped held_out: it needs the public data" in capsys.readouterr().out
    assert page.read_bytes() == before
