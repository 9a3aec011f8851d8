"""Brief the workbooks that were dropped on the desktop shortcut, and open the result."""

import sys
import tempfile
import webbrowser
from contextlib import suppress
from pathlib import Path

from .addin.error_text import explain
from .briefing import brief
from .loading import Study, tables_of
from .workbook.audience import speaking_to
from .workbook.problems import CallError, DataError, besides_a_question


def main(dropped: list[str]) -> int:
    """Opens the briefing, or else a page that says why there is none."""
    paths = [Path(name).resolve() for name in dropped]
    stem = f"{paths[0].stem} briefing" if len(paths) == 1 else "briefing"
    study = None
    with speaking_to("sheets"):
        try:
            if not paths:
                raise CallError(
                    "No file was given. Drag one or more workbooks, or a folder of them, onto "
                    'the "Readiness briefing" shortcut.'
                )
            _show("Reading the files. The briefing will open when it is ready.")
            study = Study(paths, None, None, None, strict=False, report=_show)
            made, status = paths[0].with_name(f"{stem}.pdf"), 0
            brief(study, output=made)
        except Exception as error:
            made = _explanation(error, paths, study)
            status = 2 if isinstance(error, CallError) else 1
    _show(f"Opening {made}")
    webbrowser.open(str(made) if sys.platform == "win32" else made.as_uri())
    return status


def _show(progress: str) -> None:
    encoding = sys.stdout.encoding or "ascii"
    print(progress.encode(encoding, "replace").decode(encoding), flush=True)


def _explanation(error: Exception, paths: list[Path], study: Study | None) -> Path:
    """The page goes to a temporary folder, so that it is never found later beside a briefing."""
    from .report.sandbox import environment

    is_data = isinstance(error, DataError)
    problems = error.problems if isinstance(error, DataError) else ()
    page = environment(None).get_template("not_briefed.html")
    html = page.render(
        files=[it.name for it in paths],
        reason=str(error) if is_data else explain(error),
        problems=sorted(besides_a_question(problems), key=lambda it: it.severity != "error"),
        mapping=_drafted_mapping(study, paths[0]) if study and is_data else None,
    )
    target = Path(tempfile.mkdtemp(prefix="readiness-"), "No briefing.html")
    target.write_text(html, encoding="utf-8")
    return target


def _drafted_mapping(study: Study, first: Path) -> str | None:
    """Where the Mapping is, if filling one in could help. None is ever replaced."""
    from .workbook.reading.mapping import mapping_files
    from .workbook.tables.mapping import UNDECIDED
    from .workbook.writing.mapping import draft_of, open_questions
    from .workbook.writing.output import save_new

    folder = first if first.is_dir() else first.parent
    with suppress(CallError, DataError):
        tables = tables_of(study)
        questions = open_questions(tables)
        if any(it.pressing for it in questions):
            return str(save_new(folder, "mapping", ".xlsx", draft_of(questions)))
        if any(row.ours == UNDECIDED for row in tables.mapping):
            return next(map(str, mapping_files(folder)), None)
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
