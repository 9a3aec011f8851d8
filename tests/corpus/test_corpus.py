"""The corpus's own checks can fail. `.ci/run` compares the whole of it, which takes minutes."""

import subprocess

import pytest

from corpus import record
from corpus.inputs import INPUTS
from readiness.analysis.counts.status import Status

SMALL = "tracker-4_companies_as_columns"


def test_every_input_is_recorded_and_nothing_else():
    assert {it.stem for it in record.RECORDED.iterdir()} == {*INPUTS, record.EXAMPLES}


def test_an_input_gives_what_was_recorded_and_a_change_of_wording_shows(monkeypatch):
    old = record.recorded(SMALL)
    assert record.settled(old, record.output_of(SMALL)) == old
    monkeypatch.setattr(Status, "against_goal", "changed")
    assert any(
        "changed" in it for it in set(record.settled(old, record.output_of(SMALL))) - set(old)
    )


@pytest.mark.parametrize(
    ("new", "agrees"),
    [
        ("mean 52.124 of 58", True),
        ("mean 52.15 of 58", False),
        ("mean 52.123 of 59", False),
        ("low 52.123 of 58", False),
    ],
)
def test_only_the_last_digit_of_a_fraction_may_differ(new, agrees):
    assert record.agree("mean 52.123 of 58", new) == agrees


def test_a_commit_that_changes_the_corpus_must_say_why(tmp_path):
    git = ["git", "-C", tmp_path, "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    subprocess.run([*git, "init", "--quiet"], check=True)
    for message in ("Record it\n\nCorpus: its first recording.", "Change it"):
        (tmp_path / "a.txt").write_text(message)
        subprocess.run([*git, "add", "."], check=True)
        subprocess.run([*git, "commit", "--quiet", "--message", message], check=True)
    assert record.unexplained_commits(tmp_path) == ["Change it"]
