"""Record the corpus again, or with --check, show how the product now differs from it.

    python tests/corpus/record.py [--check] [PART OF A NAME ...]

The corpus shows change. It does not prove a result right, and some of it is known to be wrong.
"""

import argparse
import difflib
import math
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

if "readiness" not in sys.modules:
    import conftest  # noqa: F401 (It imports the checkout, whatever is installed.)


from corpus import outputs  # noqa: E402
from corpus.inputs import INPUTS  # noqa: E402

RECORDED = HERE / "recorded"
EXAMPLES = "cell-examples"
_FRACTION = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?|-?\d+e[-+]\d+)")
_WHY = re.compile(r"^Corpus: \S", re.MULTILINE)


def output_of(name):
    if name == EXAMPLES:
        return outputs.of_examples()
    with tempfile.TemporaryDirectory() as folder:
        return outputs.of_input(INPUTS[name](Path(folder, "given")), Path(folder))


def recorded(name):
    path = RECORDED / f"{name}.txt"
    return path.read_text(encoding="utf-8").splitlines() if path.exists() else []


def agree(old, new):
    """Whether two lines are the same, but for the last digit of a long number."""
    old, new = _FRACTION.split(old), _FRACTION.split(new)
    if len(old) != len(new) or old[::2] != new[::2]:
        return False
    pairs = zip(map(float, old[1::2]), map(float, new[1::2]), strict=True)
    return all(math.isclose(*pair, rel_tol=2e-4, abs_tol=1e-8) for pair in pairs)


def settled(old, new):
    """The new lines, with the old spelling of any that agrees. Processors round differently."""
    lines = list(new)
    for _, first, stop, start, end in difflib.SequenceMatcher(None, old, new, False).get_opcodes():
        for before, at in zip(old[first:stop], range(start, end), strict=False):
            lines[at] = before if agree(before, new[at]) else new[at]
    return lines


def unexplained_commits(folder=RECORDED):
    """The subjects of those that change the corpus, and have no line that starts "Corpus:"."""
    command = ["git", "log", "--no-merges", "--format=%B%x00", "--", "."]
    log = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    messages = filter(None, map(str.strip, log.split("\0")))
    return [it.splitlines()[0] for it in messages if not _WHY.search(it)]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--check", action="store_true", help="write nothing, and fail on a change")
    parser.add_argument("names", nargs="*", help="only the inputs with one of these in their name")
    asked = parser.parse_args()
    every = [*INPUTS, EXAMPLES]
    names = [it for it in every if not asked.names or any(part in it for part in asked.names)]
    if not names:
        parser.error("no input has such a name")
    changed = 0
    with ProcessPoolExecutor() as pool:
        for name, lines in zip(names, pool.map(output_of, names), strict=True):
            old = recorded(name)
            new = settled(old, "\n".join(lines).splitlines())
            changed += new != old
            if asked.check:
                for line in difflib.unified_diff(old, new, name, name, n=0, lineterm=""):
                    print(line)
            elif new != old:
                (RECORDED / f"{name}.txt").write_text("\n".join(new) + "\n", encoding="utf-8")
    print(f"The outputs of {changed} of {len(names)} inputs have changed.")
    faults = [f"{it.name} has no input." for it in RECORDED.iterdir() if it.stem not in every]
    if asked.check:
        faults += [f'"{it}" does not say why the corpus changed.' for it in unexplained_commits()]
    if changed:
        advice = 'commit it with a line that starts "Corpus:" and says why.'
        print(
            f"{'If that is meant, record' if asked.check else 'Read the diff of'} it, and {advice}"
        )
    sys.exit("\n".join(faults) or int(asked.check and changed > 0))


if __name__ == "__main__":
    main()
