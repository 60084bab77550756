"""One fleet's rows of the data file, as tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.data_file import DataFile
from catchbook.importing.synthesis.translator.series import note_super_periods
from catchbook.models.ss3.data.samples import PARTS, SEXES
from catchbook.wording import spans

_OWN_MONTH = 1000  # added to the month of a fleet's sample that is not of the year's catch
_USUAL_SE = 0.01


@dataclass(frozen=True)
class FleetTables:
    data: DataFile
    number: int
    name: str
    draft: Draft

    def catch(self) -> pd.DataFrame:
        rows = self.data.catch
        rows = rows[(rows["fleet"] == self.number) & rows["year"].isin(self.data.years)]
        table = rows.groupby("year").agg(catch=("value", "sum"), se=("se", "last"))
        table = table.reindex(self.data.years).fillna({"catch": 0})
        return table.assign(se=table["se"].where(table["se"] > 0, _USUAL_SE)).reset_index(
            names="year"
        )

    def index(self, is_lognormal: bool) -> pd.DataFrame:
        rows = self._fitted(self.data.indices, "index")
        self._require(rows, "index", rows["se"] > 0, "its se should be above 0")
        if is_lognormal:
            self._require(rows, "index", rows["value"] > 0, "a lognormal value should be above 0")
        return rows[["year", "month", "value", "se"]]

    def discards(self) -> pd.DataFrame:
        rows = self._fitted(self.data.discards, "discards")
        rows = rows[rows["value"] >= 0]
        self._require(rows, "discards", rows["se"] > 0, "its se should be above 0")
        return rows[["year", "value", "se"]]

    def mean_sizes(self) -> pd.DataFrame:
        rows = self._fitted(self.data.mean_size_rows, "mean sizes")
        rows = rows[rows["value"] > 0]
        self._require(rows, "mean body size", rows["se"] > 0, "its CV should be above 0")
        self._require(
            rows, "mean body size", rows["type"].isin([1, 2]), "its type should be 1 or 2"
        )
        measure = rows["type"].map({1: "length", 2: "weight"})
        rows = rows.assign(part=_words(rows["partition"], PARTS), measure=measure, cv=rows["se"])
        return rows[["year", "month", "part", "measure", "value", "cv"]]

    def lengths(self) -> pd.DataFrame:
        rows = self._fitted(self.data.lengths, "lengths")
        return self._samples(rows, self.data.edges, {})

    def ages(self) -> pd.DataFrame:
        rows = self._fitted(self.data.aged.rows, "ages")
        edges = self.data.population_edges
        shortest, longest = (self._lower_edges(rows[end]) for end in ("shortest", "longest"))
        self._require(rows, "ages", ~(shortest > longest), "its range of lengths is empty")
        labels = {
            "error": rows["error"].astype(int),
            "shortest": shortest.where(shortest > edges[:1].sum()),
            "longest": longest.where(longest < edges[-1:].sum()),
        }
        return self._samples(rows, self.data.aged.bins, labels)

    def sizes_at_age(self) -> pd.DataFrame:
        rows = self._fitted(self.data.other.sizes_at_age, "sizes at age")
        if (of_weight := rows["error"] < 0).any():
            years = spans(rows["year"][of_weight])
            self.draft.left_out.append(f"The mean weights at age of {self.name} in {years}.")
        rows = rows[~of_weight & (rows["size"] > 0)]
        known = rows["error"] <= len(self.data.aged.errors)
        self._require(rows, "size at age", known, "there is no such ageing error")
        bins = self.data.aged.bins
        sexes = abs(self.data.sexes)
        values = self._values(rows, 2 * sexes * bins.size).reshape(len(rows), 2, sexes, bins.size)
        lengths, fish = values.swapaxes(0, 1)
        row, sex, column = np.nonzero((lengths > 0) & (fish > 0) & self._is_held(rows))
        cells = rows.iloc[row]
        is_sexed = (cells["sex"].to_numpy() > 0) & (sexes == 2)
        return cells[["year", "month"]].assign(
            sex=np.where(is_sexed, np.array(["female", "male"])[sex], "unsexed"),
            part=_words(cells["partition"], PARTS),
            error=cells["error"].to_numpy(int),
            read_age=bins[column],
            mean_length=lengths[row, sex, column],
            fish=fish[row, sex, column],
        )

    def _samples(
        self, rows: pd.DataFrame, edges: np.ndarray, more: dict[str, pd.Series]
    ) -> pd.DataFrame:
        sexes = abs(self.data.sexes)
        fish = self._values(rows, sexes * edges.size).reshape(len(rows), sexes, edges.size)
        fish = (fish * self._is_held(rows)).reshape(len(rows), sexes * edges.size)
        labels = rows[["year", "month"]].assign(
            sexes=_words(rows["sex"] * (sexes == 2), SEXES),
            part=_words(rows["partition"], PARTS),
            size=rows["size"],
            **more,
        )
        prefixes = ("f", "m") if sexes == 2 else ("",)
        headings = [f"{prefix}{edge:.10g}" for prefix in prefixes for edge in edges]
        table = labels.join(pd.DataFrame(fish, rows.index, headings))
        return table[(rows["size"] > 0) & fish.any(axis=1)]

    @staticmethod
    def _values(rows: pd.DataFrame, count: int) -> np.ndarray:
        return np.asarray(rows.reindex(columns=range(count)).to_numpy(float))

    def _is_held(self, rows: pd.DataFrame) -> np.ndarray:
        """(rows, sexes, 1): the halves of each row that are read."""
        if self.data.sexes != 2:
            return np.ones((len(rows), 1, 1), bool)
        return np.column_stack([rows["sex"] != 2, rows["sex"] >= 2])[..., None]

    def _lower_edges(self, stated: pd.Series) -> pd.Series:
        """Those of the population's bins that a length range names. NaN is no limit."""
        edges = self.data.population_edges
        lengths = stated.to_numpy(float)
        if (method := self.data.aged.range_method) < 3:
            counted = self.data.edges if method == 2 and self.data.edges.size else edges
            lengths = counted[lengths.clip(1, counted.size).astype(int) - 1]
        holding = (np.searchsorted(edges, lengths + 1e-9) - 1).clip(0)
        return pd.Series(edges[holding], stated.index).where(stated > 0)

    def _fitted(self, rows: pd.DataFrame, what: str) -> pd.DataFrame:
        """A negative year drops a row, and a negative fleet predicts it without fitting it."""
        rows = rows[(rows["fleet"].abs() == self.number) & (rows["year"] > 0)]
        note_super_periods(rows, f"The {what} of {self.name}", self.draft)
        is_inside = rows["year"].isin(self.data.years)
        unfitted = {
            "outside the model's years": ~is_inside,
            "not fitted by the run": rows["fleet"] < 0,
        }
        for reason, is_dropped in unfitted.items():
            if is_dropped.any():
                years = spans(rows["year"][is_dropped])
                self.draft.left_out.append(
                    f"Rows of the {what} of {self.name} in {years}: {reason}."
                )
        rows = rows[is_inside & (rows["fleet"] > 0)]
        month = rows["month"].abs()
        is_all_year = (month < _OWN_MONTH) & self.data.fleets[self.number].fishes_all_year
        month = (month % _OWN_MONTH).where(~is_all_year)
        self._require(
            rows, what, ~((month < 1) | (month >= 13)), "its month should be from 1 to 12.99"
        )
        return rows.assign(month=month)

    def _require(self, rows: pd.DataFrame, what: str, is_valid: pd.Series, cause: str) -> None:
        if not is_valid.all():
            line = rows["line"][~is_valid].iloc[0]
            raise InputError(self.data.path, f"line {line} ({what})", cause)


def _words(codes: pd.Series, words: tuple[str, ...]) -> np.ndarray:
    return np.array(words)[codes.to_numpy(int)]
