"""The one rule for whether a job must run. No file's date has a part in it.

A job is current if it has a receipt for the very task that is now asked, its inputs are those on
that receipt, and its files are as it wrote them. Its outputs can be trusted if it is current, and
so is every job before it.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from catchbook.pipeline.digests import installation_digest
from catchbook.pipeline.freshness.receipts import Job, Receipt, receipt_for
from catchbook.results.storage import file_checksum

NEVER_BUILT = "it has not been built"


class Audit:
    """The project's files at one moment: each is read only once."""

    def __init__(self) -> None:
        self.receipt = cache(receipt_for)
        self.checksum = cache(_checksum_if_present)
        self.installation = cache(installation_digest)

    def reason_to_run(self, job: Job) -> str | None:
        receipt = self.receipt(job.outputs[0])
        if receipt is None or receipt.outputs != job.outputs:
            return NEVER_BUILT
        if receipt.task != job.task:
            return "its data, text, settings or code have changed"
        if list(receipt.inputs) != list(dict.fromkeys(job.inputs)):
            return "it has other inputs now"
        return self.fault_in(receipt)

    def fault_in(self, receipt: Receipt) -> str | None:
        """What no longer agrees with a receipt, of all that can be told without a plan."""
        for path, stamp in receipt.inputs.items():
            made_by = self.receipt(path)
            if stamp != (made_by.stamp if made_by else None):
                return f"it was made from an earlier {path}"
        for path in (*receipt.outputs, *receipt.files):
            if not Path(path).exists():
                return f"{path} is missing"
        edited = self.edited_files(receipt)
        return f"{edited[0]} was changed after it was built" if edited else None

    def edited_files(self, receipt: Receipt) -> list[str]:
        return [
            path
            for path, written in receipt.files.items()
            if self.checksum(path) not in (written, None)
        ]

    def untrusted_outputs(self, jobs: Sequence[Job]) -> set[str]:
        """`jobs` come in the order in which they can run."""
        untrusted: set[str] = set()
        for job in jobs:
            if not untrusted.isdisjoint(job.inputs) or self.reason_to_run(job):
                untrusted.update(job.outputs)
        return untrusted


def _checksum_if_present(path: str) -> str | None:
    try:
        return file_checksum(Path(path))
    except OSError:
        return None
