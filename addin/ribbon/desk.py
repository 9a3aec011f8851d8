"""Runs a pressed button. Long work goes on in a thread, so that Excel can show it and stop it."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any

from ..trouble import explain
from .presses import Job, Outcome, Press

_WAIT_SECONDS = 0.1
_LONGEST_MESSAGE = 1000
"""A message box shows little more."""


class StoppedError(BaseException):
    """Not an Exception, so that no analysis takes it for one fleet's trouble."""


@dataclass
class _Running:
    job: Job
    status: str = "Reading the workbook."
    stopped: bool = False
    result: Future[Any] = field(init=False)

    def report(self, status: str) -> None:
        if self.stopped:
            raise StoppedError
        self.status = status


class Desk:
    def __init__(self) -> None:
        self._running: _Running | None = None
        self._ending = Outcome()
        self._worker = ThreadPoolExecutor(1)

    def press(self, name: str, caller: Any, addin_path: str) -> Outcome:
        from .buttons import BUTTONS

        action = BUTTONS[name].action
        assert callable(action)
        self._stop()
        return _plainly(lambda: self._begin(action(Press(caller, addin_path))))

    def wait(self, stop: bool) -> Outcome:
        """Wait a moment for the job, and finish it if it is done. Once over, it stays over."""
        if stop:
            self._stop()
        if running := self._running:
            if not wait([running.result], _WAIT_SECONDS).done:
                return Outcome("working", running.status)
            self._running = None
            self._ending = _plainly(lambda: running.job.finish(running.result.result()))
        return self._ending

    def _begin(self, started: Outcome | Job) -> Outcome:
        if isinstance(started, Outcome):
            return started
        self._running = running = _Running(started)
        running.result = self._worker.submit(started.work, running.report)
        return Outcome("working", running.status)

    def _stop(self) -> None:
        if self._running:
            self._running.stopped = True
            self._ending = Outcome(message="Stopped. Nothing was changed.")
        self._running = None


def _plainly(step: Callable[[], Outcome]) -> Outcome:
    try:
        outcome = step()
    except Exception as error:
        outcome = Outcome("trouble", _from_excel(error) or explain(error, "\n\n"))
    if len(outcome.message) > _LONGEST_MESSAGE:
        return outcome._replace(message=f"{outcome.message[:_LONGEST_MESSAGE]}...")
    return outcome


def _from_excel(error: Exception) -> str | None:
    """pywin32's com_error carries Excel's own words."""
    if not hasattr(error, "hresult"):
        return None
    details = getattr(error, "excepinfo", None)
    words = details[2] if details and details[2] else getattr(error, "strerror", "")
    return f"Excel refused: {words}\n\nCheck that the workbook is open and not protected."
