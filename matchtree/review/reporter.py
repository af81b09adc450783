"""What `run` keeps of a match: its log, and the reports made from that."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from matchtree.drawing.saving import check_writable, ending_of
from matchtree.files.problems import Refused, Where, refuse
from matchtree.log.recorder import Recorder
from matchtree.log.recording import Recording
from matchtree.match.result import Result
from matchtree.review.report import ENDINGS, write_report


class Reporter(Recorder):
    """A watcher that records, and writes the reports once the outputs are off.

    With no `log` it records in a temporary folder, or in `logs/` if told to `keep` one anyway.
    """

    def __init__(
        self,
        log: Path | None,
        reports: Sequence[Path] = (),
        overwrite: bool = False,
        keep: bool = False,
    ) -> None:
        for report in reports:  # now, and not when the match has been played
            ending_of(report, ENDINGS)
            check_writable(report)
            if log and report.resolve() == log.resolve():
                raise refuse(Where(str(report)), "cannot be both the log and a report")
        self._reports = reports
        self._scratch = None if log or keep else TemporaryDirectory(prefix="matchtree-")
        super().__init__(Path(self._scratch.name, "log.mcap") if self._scratch else log, overwrite)
        self.written: list[Path] = []

    def end(self, result: Result | None) -> None:
        super().end(result)
        if self.path and self.complete and not self._scratch:
            self.written.append(self.path)
        try:
            if self._reports and self.path:
                write_report(Recording(self.path), *self._reports)
                self.written += self._reports
        except Refused as refusal:  # the match was played, and its result still counts
            logging.getLogger(__name__).warning("no report: %s", refusal)
        finally:
            if self._scratch:
                self._scratch.cleanup()
