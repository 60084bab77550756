"""The jobs of a stock's closed loop."""

from functools import cached_property
from pathlib import Path

from catchbook.errors import SettingError
from catchbook.pipeline.digests import job_task
from catchbook.pipeline.plan import StockPlan
from catchbook.pipeline.stock_files import BASE, DOUBTING
from catchbook.results.names import folder_name, seed_for
from catchbook.results.storage import fingerprint, read_cached
from catchbook.settings.closed_loop import World
from catchbook.settings.overrides import Tree

_CHUNK = 25


class LoopPlan:
    def __init__(self, stock: StockPlan, seed: int, root: Path) -> None:
        self.stock = stock
        self.seed = seed
        self.design = stock.settings.closed_loop
        self.folder = f"results/{stock.name}/closed_loop"
        self._summary = root / self.folder / "summary.json"

    @cached_property
    def worlds(self) -> dict[str, World]:
        with self.stock.file.locating_errors():
            if not self.stock.settings.has_future:
                raise SettingError("model", "a closed loop needs a model with years")
        return self.design.worlds or {
            "base": World(),
            self.stock.run(DOUBTING).label: World(run=DOUBTING),
            "selectivity a year younger": World(selectivity_shift=-1),
        }

    def chunks(self) -> dict[str, dict[str, list[str]]]:
        """The files of each procedure in each world."""
        count = self.design.replicates
        spans = [f"{n}-{min(n + _CHUNK - 1, count)}" for n in range(1, count + 1, _CHUNK)]
        return {
            world: {
                name: [
                    f"{self.folder}/chunks/{_folder(world)}/{_folder(name)}/{s}.csv" for s in spans
                ]
                for name in self.design.tried
            }
            for world in self.worlds
        }

    def _world(self, folder: str) -> World:
        return {_folder(name): world for name, world in self.worlds.items()}[folder]

    def true_run(self, world: str) -> str:
        return folder_name(self._world(world).run or BASE)

    def advice(self) -> list[str]:
        """The analyses that hold the first page's draws, which set the first limit."""
        settings = self.stock.settings
        names = [name for name in settings.basis_of("projections") if name in settings.analyses]
        return [f"results/{self.stock.name}/{name}" for name in names]

    def chunk_task(self, world: str, procedure: str) -> Tree:
        """Both are given by their folders."""
        settings = self.stock.settings
        tried = self.design.tried
        own = {_folder(name): each for name, each in tried.items()}[procedure]
        return job_task("closed_loop.chunk", self.stock.model, "fitting") | {
            "world": self._world(world).model_dump(mode="json"),
            "procedure": own.model_dump(mode="json"),
            "years": self.design.years,
            "status": settings.status.model_dump(),
            "projections": settings.projections.forecast_settings,
            "projections_seed": seed_for(self.seed, "projections"),
            "seed": seed_for(self.seed, "closed_loop"),
        }

    @cached_property
    def key(self) -> str:
        """Of all that the results depend on."""
        stock = self.stock
        parts = list[object]()
        for world in map(_folder, self.worlds):
            for run in (BASE, self.true_run(world)):
                parts += [stock.parts(stock.run(run)), stock.fit_task(run, self.seed)]
                parts.append(stock.job("clean", "cleaning", run, "data"))
            parts += [self.chunk_task(world, _folder(name)) for name in self.design.tried]
        parts += [stock.analysis(Path(folder).name) for folder in self.advice()]
        return fingerprint([parts, self._gathering()])

    @cached_property
    def is_current(self) -> bool:
        """As the build began."""
        stored = read_cached(self._summary) if self.stock.settings.has_future else {}
        return bool(stored) and stored.get("key") == self.key

    def _gathering(self) -> Tree:
        design = self.design.model_dump(mode="json", include={"replicates", "years", "risk"})
        return job_task("closed_loop.gather") | {
            "chunks": self.chunks(),
            "status": self.stock.settings.status.model_dump(),
            "design": design
            | {
                "worlds": {name: each.model_dump() for name, each in self.worlds.items()},
                "procedures": {name: each.model_dump() for name, each in self.design.tried.items()},
            },
        }

    def gather_task(self) -> Tree:
        return self._gathering() | {"key": self.key}


def _folder(name: str) -> str:
    """Names that differ only in letter case must not share one."""
    return folder_name(name if name.islower() else f"{name}?")
