"""Each fleet's settings: its tables, how each is fitted, and its weight."""

from dataclasses import dataclass

import pandas as pd

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.faithful.run import Run
from catchbook.importing.synthesis.faithful.selectivity import curves_of
from catchbook.importing.synthesis.faithful.tables import FleetTables
from catchbook.importing.synthesis.reader.data_file import EQUILIBRIUM, SURVEY, SampleOptions
from catchbook.importing.synthesis.reader.refusals import cannot_express
from catchbook.importing.synthesis.translator.series import PLACEHOLDER
from catchbook.settings.overrides import Tree

_MEASURES = {0: "numbers", 1: "biomass", 2: "f", 30: "spawners", 31: "year-class"}
_MEASURES |= {33: "recruits", 34: "depletion"}
_DISCARD_MEASURES = {1: "catch-unit", 2: "share", 3: "numbers"}
_DISCARD_ERRORS = {-2: "lognormal", -1: "sd"}
_COMPONENTS = {"index": 1, "discards": 2, "mean_sizes": 3, "lengths": 4, "ages": 5}
_COMPONENTS |= {"sizes_at_age": 7, "catch": 8, "equilibrium": 9}
_ADJUSTMENTS = {
    "index": 1,
    "discards": 2,
    "mean_sizes": 3,
    "lengths": 4,
    "ages": 5,
    "sizes_at_age": 6,
}


@dataclass(frozen=True)
class FleetTranslator:
    run: Run
    number: int
    draft: Draft

    @property
    def name(self) -> str:
        return self.run.names[self.number]

    def settings(self) -> Tree:
        data = self.run.data
        tables = FleetTables(data, self.number, self.name, self.draft)
        has_catch = data.fleets[self.number].kind < SURVEY
        curves = curves_of(self.run, self.number)
        length_options = (data.length_options or {}).get(self.number)
        return {
            "catch": self._catch(tables.catch()) if has_catch else None,
            "equilibrium": self._equilibrium(),
            "index": self._index(tables, has_catch),
            "discards": self._discards(tables.discards(), has_catch and bool(curves["retention"])),
            "mean_sizes": self._series(
                "mean_sizes",
                tables.mean_sizes(),
                degrees_of_freedom=data.mean_size_freedom,
                added_cv=self._adjustment("mean_sizes"),
            ),
            "lengths": self._compositions("lengths", tables.lengths(), length_options),
            "ages": self._compositions("ages", tables.ages(), data.aged.options.get(self.number)),
            "sizes_at_age": self._series(
                "sizes_at_age", tables.sizes_at_age(), multiplier=self._adjustment("sizes_at_age")
            ),
            **curves,
        }

    def _weight(self, series: str) -> float | None:
        weight = self.run.design.weights.get((_COMPONENTS[series], self.number), 1)
        return None if weight == 1 else weight

    def _adjustment(self, series: str) -> float | None:
        return self.run.design.adjustments.get((_ADJUSTMENTS[series], self.number))

    def _series(
        self, series: str, table: pd.DataFrame, is_needed: bool = False, **more: object
    ) -> Tree | None:
        words = series.replace("_", " ")
        if table.empty:
            return None
        if self._weight(series) == 0 and not is_needed:
            self.draft.left_out.append(
                f"The {words} of {self.name}: the run gives no weight to that."
            )
            return None
        file = self.draft.file(f"{self.name}-{series.replace('_', '-')}", table)
        return {"file": file, **more, "weight": self._weight(series)}

    def _catch(self, table: pd.DataFrame) -> Tree | None:
        unit = "thousands" if self.run.data.fleets[self.number].in_numbers else "t"
        has_error = self.number in self.run.design.fishing.estimated_fleets
        return self._series("catch", table, is_needed=True, unit=unit, has_error=has_error or None)

    def _equilibrium(self) -> Tree | None:
        if not (f := self.run.design.fishing.initial_f.get(self.number)):
            return None
        catch = self.run.data.catch
        rows = catch[(catch["year"] == EQUILIBRIUM) & (catch["fleet"] == self.number)]
        catch = rows["value"].sum()
        if catch < PLACEHOLDER and (
            self._weight("equilibrium") != 0 or self.run.number(f) < PLACEHOLDER
        ):
            return None
        se = rows["se"].iloc[-1]
        weight = self._weight("equilibrium") if se > 0 else 0
        return {
            "catch": catch,
            "se": se if se > 0 else 1,
            "f": self.run.parameter(f),
            "weight": weight,
        }

    def _index(self, tables: FleetTables, has_catch: bool) -> Tree | None:
        run = self.run
        units, error = run.data.index_kinds[self.number]
        table = tables.index(is_lognormal=error >= 0 and self._weight("index") != 0)
        catchabilities = run.design.catchability
        is_mirrored = any(
            q.link == 2 and q.mirrored == self.number for q in catchabilities.values()
        )
        if not (index := self._series("index", table, is_needed=is_mirrored)):
            return None
        field = f"index options of fleet {self.number}"
        line = run.data.lines[field]
        if units not in _MEASURES or (units == 2 and not has_catch):
            raise cannot_express(run.data.path, line, field, f"an index in units {units:g}")
        if error not in (-1, 0) and error <= 1:
            raise cannot_express(run.data.path, line, field, f"an index with error {error:g}")
        if not (q := catchabilities.get(self.number)):
            cause = f"{run.control.path.name} lists no catchability for this fleet's index"
            raise InputError(run.data.path, f"line {line} ({field})", cause)
        if q.floats and q.log_q.changes:
            raise run.refusal(q.log_q, "a floated catchability that changes through time")
        unchecked = {
            "an index with Student's error": error > 1,
            "a floated q under normal error": q.floats and error < 0,
            "the bias correction of a floated q": q.floats and q.corrects_bias,
            "a mirrored q": q.link == 2,
        }
        run.unchecked += [option for option, is_used in unchecked.items() if is_used]
        log_q = run.parameter(q.log_q)
        if q.floats and isinstance(log_q, dict):
            log_q |= {"phase": None}
        has_prior = isinstance(log_q, dict) and "prior" in log_q
        return index | {
            "measures": _MEASURES[int(units)],
            "error": "normal" if error < 0 else None,
            "degrees_of_freedom": error if error > 1 else None,
            "log_q": log_q if q.link != 2 and (has_prior or not q.floats) else None,
            "floats": (q.floats and has_prior) or None,
            "corrects_bias": (q.floats and q.corrects_bias) or None,
            "q_of": run.names[q.mirrored] if q.link == 2 else None,
            "power": run.parameter(q.power) if q.power else None,
            "extra_sd": run.parameter(q.extra_sd) if q.extra_sd else None,
            "added_sd": self._adjustment("index") or None,
        }

    def _discards(self, table: pd.DataFrame, can_discard: bool) -> Tree | None:
        data = self.run.data
        if not (discards := self._series("discards", table)):
            return None
        field = f"discard error of fleet {self.number}"
        error = data.discard_errors[self.number]
        if not can_discard:
            raise cannot_express(data.path, data.lines[field], field, "discards without retention")
        if error < 0 and error not in _DISCARD_ERRORS:
            raise cannot_express(data.path, data.lines[field], field, f"discard error {error:g}")
        if error not in (-1, 0):
            self.run.unchecked.append(f"discard error {error:g}")
        return discards | {
            "measures": _DISCARD_MEASURES[data.discard_units[self.number]],
            "error": _DISCARD_ERRORS.get(int(error), "cv"),
            "degrees_of_freedom": error if error > 0 else None,
            "added_sd": self._adjustment("discards") or None,
        }

    def _compositions(
        self, series: str, table: pd.DataFrame, options: SampleOptions | None
    ) -> Tree | None:
        if not options or not (samples := self._series(series, table)):
            return None
        data = self.run.data
        field = f"{series[:-1]} options of fleet {self.number}"
        if options.error not in (0, 1, 2):
            raise cannot_express(
                data.path, data.lines[field], field, f"likelihood {options.error:g}"
            )
        if options.error and not 1 <= options.parameter <= len(self.run.design.dirichlet):
            cause = "a Dirichlet-multinomial needs the number of its parameter"
            raise InputError(data.path, f"line {data.lines[field]} ({field})", cause)
        unchecked = {
            "the Dirichlet-multinomial's form 2": options.error == 2,
            "top bins folded": options.folded_bins,
        }
        self.run.unchecked += [option for option, is_used in unchecked.items() if is_used]
        return samples | {
            "multiplier": self._adjustment(series),
            "smallest_size": options.smallest_size,
            "constant": max(options.constant, 1e-12),
            "tail_compression": options.tail_compression if options.tail_compression >= 0 else None,
            "combined_bins": int(options.combined_bins)
            if data.sexes == 2 and options.combined_bins
            else None,
            "folded_bins": int(options.folded_bins) or None,
            "dirichlet": f"theta {options.parameter:g}" if options.error else None,
            "dirichlet_form": "saturating" if options.error == 2 else None,
        }
