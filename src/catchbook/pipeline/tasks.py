"""What each job is asked to do. A job runs again exactly when its task or its inputs change.

A task crosses Snakemake as plain data, and regains its class in the job. A model's own settings
stay plain data until the model takes them, since only it knows their class.
"""

from typing import Literal

from catchbook.results.provenance import BuildRecord, StockRecord
from catchbook.settings.closed_loop import OperatingModelSettings, Procedure, Trial
from catchbook.settings.overrides import Tree
from catchbook.settings.references import Reference, Spawners
from catchbook.settings.section import Section
from catchbook.settings.status import Status

Checksums = dict[str, str]
"""By file name."""
Credits = list[tuple[str | None, str | None]]
"""The address and credit of each file, which a job copies into its results."""


class JobCode(Section):
    module: str
    """Its name in `pipeline.jobs`."""
    digest: str
    """Of all the code and libraries that the job reaches."""


class Replicates(Section):
    first: int
    last: int

    @property
    def numbers(self) -> range:
        return range(self.first, self.last + 1)

    @staticmethod
    def spans(count: int, per_job: int) -> list[str]:
        """The names, such as 26-50, of the jobs that share so many replicates."""
        firsts = range(1, count + 1, per_job)
        return [f"{first}-{min(first + per_job - 1, count)}" for first in firsts]


class Task(Section):
    code: JobCode


class RetrieveTask(Task):
    files: Checksums
    credits: Credits


class ReferencesTask(RetrieveTask):
    references: dict[str, Reference]
    spawners: Spawners


class ModelTask(Task):
    model: str
    settings: Tree
    """Only those that this stage reads."""


class FitTask(ModelTask):
    seed: int
    simulated: bool
    peel: int = 0
    from_base: list[tuple[list[str], float]] = []
    """Settings to fix at a multiple of the base run's estimate: each one's path, and the factor."""
    starts_at_base: bool = False


class BridgeStepTask(FitTask):
    label: str
    sources: list[tuple[str, str, Literal["old", "revised", "new"]]]
    """Each series' table and name, and whether its values are old, revised or new."""
    is_end: bool
    """The two assessments themselves must fit. A step between them need not."""


class GatherRunsTask(Task):
    labels: dict[str, str]
    """By the runs' folders, in order."""


class AnalysisTask(ModelTask):
    analysis: str
    design: Tree
    """The analysis's own settings. They are plain data, as a model may bring its own analysis."""
    seed: int
    other_model_code: str | None = None


class MseChunkTask(Task):
    model: str
    trial: Trial
    seed: int
    replicates: Replicates


class MseDesign(Section):
    replicates: int
    years: int
    risk: float
    operating_models: dict[str, OperatingModelSettings]
    procedures: dict[str, Procedure]


class MseGatherTask(Task):
    chunks: dict[str, dict[str, list[str]]]
    """The files of each procedure, under each operating model."""
    status: Status
    design: MseDesign
    key: str


class StockContents(Section):
    """Which results a stock has. The fields are those of `StockResults`."""

    folder: str
    settings: Tree
    labels: dict[str, str]
    analyses: list[str]
    applicable: list[str]
    counterparts: list[str]
    opinions: dict[str, str]
    opinion_peels: list[str]
    has_closed_loop: bool


class StudyContents(Section):
    """The fields are those of `StudyResults`."""

    folder: str
    settings: Tree
    scenarios: dict[str, Tree]


class DiagnoseTask(Task):
    contents: StockContents


class PresentTask(Task):
    model: str
    part: str
    """The part of the model that lists the figures or tables."""
    contents: StockContents | StudyContents


class DocumentTask(Task):
    model: str
    contents: StockContents
    build: BuildRecord
    stock: StockRecord


class DraftTask(DocumentTask):
    to_come: list[str]
    """What the full document will add."""


class RenderTask(Task):
    renderer: str
    renderer_version: str
    templates: Checksums


class IndexTask(Task):
    formats: list[str]
    templates: Checksums
    study_titles: dict[str, str]


class StudyChunkTask(Task):
    model: str
    scenarios: dict[str, Tree]
    estimator: str
    starts: int
    seed: int
    replicates: Replicates


class StudyDocumentTask(Task):
    model: str
    contents: StudyContents
    build: BuildRecord


class ValidationFitTask(Task):
    overrides: Tree
    """What makes a stock's settings those of one estimator."""
    seed: int


class SimulatedStocksTask(ValidationFitTask):
    stocks: Replicates


class RealStockTask(ValidationFitTask):
    files: Checksums


class TrialsTask(RealStockTask):
    is_simulated: bool
    numbers: list[int]


class ValidationDocumentTask(Task):
    """Its first six fields are those of `ValidationResults`."""

    settings: Tree
    simulated: dict[str, list[str]]
    real: dict[str, dict[str, str]]
    aged: dict[str, str]
    test_bed: dict[str, dict[str, str]]
    wrongly_told: dict[str, dict[str, str]]
    build: BuildRecord
