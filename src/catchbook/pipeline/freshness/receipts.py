"""What each finished job was asked, what it read and what it wrote, all by checksum."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from catchbook.results.storage import file_checksum, fingerprint, write_text

_RECEIPTS = Path(".snakemake/catchbook/receipts")


@dataclass(frozen=True)
class Job:
    """One step of a build, as the Snakefile declares it. Paths are from the project's folder."""

    rule: str
    wildcards: Mapping[str, str]
    task: str
    """A fingerprint of its parameters: settings, code, and the checksums of the user's files."""
    inputs: list[str]
    outputs: list[str]
    logs: list[str]

    @classmethod
    def of(cls, rule: str, declared: Any) -> "Job":
        """From the `snakemake` object of a script, or a job of the graph, which reads alike."""
        return cls(
            rule=rule,
            wildcards=dict(declared.wildcards.items()),
            task=fingerprint([rule, dict(declared.params.items())]),
            inputs=[str(path) for path in declared.input],
            outputs=[str(path) for path in declared.output],
            logs=[str(path) for path in declared.log],
        )

    @property
    def subject(self) -> str:
        """Its stock or study, or nothing if it serves them all."""
        return self.wildcards.get("stock") or self.wildcards.get("study", "")


@dataclass(frozen=True)
class Receipt:
    task: str
    inputs: dict[str, str | None]
    """The stamp that each input had when the job began."""
    outputs: list[str]
    files: dict[str, str]
    """The checksum of every file written, those inside an output folder included."""
    sources: dict[str, Any] | None = None
    """For a document: its `Sources`, as they were when a build last found it current."""
    is_doubted: bool = False
    """For a document: whether a later build has found it out of date."""

    @cached_property
    def stamp(self) -> str:
        """Changes with the job's files, and with anything that they came from, however far back."""
        return fingerprint([self.task, self.inputs, self.files])


def receipt_for(output: str) -> Receipt | None:
    """One that cannot be read vouches for nothing, so its job is run again."""
    try:
        return Receipt(**json.loads(_place(output).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return None


def begin(job: Job) -> dict[str, str | None]:
    """Withdraw the job's old receipt, and give the stamps of the inputs that it is to read."""
    withdraw(job.outputs)
    receipts = {path: receipt_for(path) for path in job.inputs}
    return {path: receipt.stamp if receipt else None for path, receipt in receipts.items()}


def finish(job: Job, input_stamps: dict[str, str | None]) -> None:
    _write(Receipt(job.task, input_stamps, job.outputs, _checksums(job.outputs)))


def amend(receipt: Receipt) -> None:
    """Accept the job's outputs as they are now."""
    _write(replace(receipt, files=_checksums(receipt.outputs)))


def annotate(output: str, **notes: Any) -> None:
    """Change a document's `sources` or `is_doubted`, if it has a receipt."""
    receipt = receipt_for(output)
    if receipt and (annotated := replace(receipt, **notes)) != receipt:
        _write(annotated)


def withdraw(outputs: Iterable[str]) -> None:
    for output in outputs:
        _place(output).unlink(missing_ok=True)


def files_in(output: str) -> list[Path]:
    """The output itself, or all in it if it is a folder. Hidden files are not results."""
    paths = [Path(output), *sorted(Path(output).rglob("*"))]
    return [path for path in paths if path.is_file() and not path.name.startswith(".")]


def _checksums(outputs: Iterable[str]) -> dict[str, str]:
    return {file.as_posix(): file_checksum(file) for output in outputs for file in files_in(output)}


def _place(output: str) -> Path:
    return _RECEIPTS / f"{fingerprint(output)}.json"


def _write(receipt: Receipt) -> None:
    """A job is judged by its first output's copy, so that one is written last."""
    text = json.dumps(asdict(receipt))
    for output in reversed(receipt.outputs):
        write_text(_place(output), text)
