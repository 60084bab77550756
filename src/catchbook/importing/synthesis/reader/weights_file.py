"""Stock Synthesis's wtatage.ss."""

from pathlib import Path

import pandas as pd

from catchbook.data.files.number_stream import NON_NEGATIVE, NumberStream, between
from catchbook.importing.synthesis.reader.data_file import END, DataFile

YEAR_START = 0
FECUNDITY = -2
"""The fleets that are none."""


def read_weights_file(path: Path, data: DataFile) -> dict[tuple[int, int], pd.DataFrame]:
    """By fleet and sex: years by ages, for the first season and growth pattern."""
    file = NumberStream(path)
    rows = dict[tuple[int, int], dict[int, list[float]]]()
    oldest = file.whole("oldest age", between(1, 500))
    fleets = range(FECUNDITY, len(data.fleets) + 1)
    while (year := file.whole("year", between(END, 9998))) != END:
        season = file.whole("season", between(-data.seasons, data.seasons))
        sex = file.whole("sex", between(1, 2))
        pattern, birth = (file.whole(name, between(1, 100)) for name in ("pattern", "birth season"))
        fleet = file.whole("fleet", between(FECUNDITY, 500))
        values = file.numbers(f"weights of {year}", oldest + 1, NON_NEGATIVE)
        if (abs(season), pattern, birth) != (1, 1, 1):
            continue
        # A negative year fills the later years, and a negative season the later fleets.
        years = [
            listed_year
            for listed_year in data.years
            if listed_year == year or 0 < -year <= listed_year
        ]
        for one_fleet in range(fleet, fleets.stop) if season < 0 else [fleet]:
            rows.setdefault((one_fleet, sex), {}).update(dict.fromkeys(years, values))
    for fleet in (FECUNDITY, YEAR_START):
        if missing := set(data.years) - set(rows.get((fleet, 1), ())):
            raise file.error("end", f"fleet {fleet} has no row for {min(missing)}")
    ages = range(data.oldest + 1)
    return {
        key: pd.DataFrame(by_year).reindex(ages, method="ffill").T.reindex(data.years)
        for key, by_year in rows.items()
        if by_year
    }
