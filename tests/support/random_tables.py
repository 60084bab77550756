"""One known set of simulated data, written as people might keep it."""

import csv
import itertools
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pandas as pd

YEARS, AGES = list(range(2011, 2019)), [1, 2, 3, 4]
BINS = ["20-25", "25-30", "30-35", "35-40"]
# English, Spanish, French and Portuguese. They are written here apart from the product's own lists.
WORDS = {
    "year": ["Year", "Año", "Année", "Ano"],
    "age": ["Age", "Edad", "Âge", "Idade"],
    "length": ["Length", "Talla", "Longueur", "Comprimento"],
    "landings": ["Landings", "Desembarques", "Débarquements", "Desembarques"],
    "discards": ["Discards", "Descartes", "Rejets", "Rejeições"],
    "index": ["Index", "Índice", "Indice", "Índice"],
    "count": ["Number", "Número", "Effectif", "Frequência"],
    "weight": ["Mean weight", "Peso medio", "Poids moyen", "Peso médio"],
    "mortality": ["M", "Mortalidad natural", "Mortalité naturelle", "Mortalidade natural"],
    "maturity": ["Maturity", "Madurez", "Maturité", "Maturidade"],
    "linf": ["Linf"] * 4,
    "ssb": ["SSB"] * 4,
    "gear": ["Gear", "Arte", "Engin", "Frota"],
    "sex": ["Sex", "Sexo", "Sexe", "Sexo"],
    "quarter": ["Quarter", "Trimestre", "Trimestre", "Trimestre"],
    "survey": ["Survey", "Crucero", "Campagne", "Campanha"],
    "species": ["Species", "Especie", "Espèce", "Espécie"],
    "unit": ["Unit", "Unidad", "Unité", "Unidade"],
    "effort": ["Effort", "Esfuerzo", "Effort", "Esforço"],
    "remarks": ["Remarks", "Observaciones", "Remarques", "Observações"],
    "money": ["Value (USD)", "Valor (soles)", "Valeur (€)", "Valor (€)"],
    "female": ["F", "Hembra", "Femelle", "Fêmea"],
    "male": ["M", "Macho", "Mâle", "Macho"],
    "total": ["Total", "Total", "Total", "Total"],
}


@dataclass(frozen=True)
class Kind:
    value: str
    """The key in WORDS of its heading."""
    size: float
    by: str | None = None
    """`age` or `length`, for a table that has them as well as years."""
    units: dict = field(default_factory=dict)
    """Factors from the unit in which it is compared."""
    parts: tuple = ()
    """Labels over which it may be split."""
    siblings: tuple = ()
    """Other series that may stand beside it."""
    other_measure: str | None = None

    @property
    def truth(self):
        keys = {"year": YEARS} | ({self.by: AGES if self.by == "age" else BINS} if self.by else {})
        table = pd.DataFrame(itertools.product(*keys.values()), columns=list(keys))
        wobble = np.random.default_rng(0).integers(40, 100, len(table))
        return table.assign(value=wobble * self.size / 100)


TONNES = {"t": 1, "kg": 1000}
KINDS = {
    "landings": Kind(
        "landings", 800, None, TONNES, ("gear", "quarter"), ("discards", "index"), "numbers"
    ),
    "discards": Kind("discards", 400, None, TONNES, ("gear", "quarter"), ("landings",), "%"),
    "index": Kind("index", 4000, None, TONNES, (), ("landings", "discards"), "numbers"),
    "growth": Kind("linf", 80, None, {"cm": 1}),
    "reference": Kind("ssb", 4000, None, TONNES, (), ("landings",)),
    "lengths": Kind("count", 400, "length", {}, ("gear", "sex", "quarter"), (), "kg"),
    "ages": Kind("count", 400, "age", {}, ("gear", "sex"), (), "kg"),
    "index at age": Kind("index", 400, "age", other_measure="kg"),
    "weights": Kind("weight", 2, "age", {"kg": 1, "g": 1000}, (), ("length",), "cm"),
    "mortality": Kind("mortality", 0.5, "age", siblings=("maturity", "weight")),
    "maturity": Kind("maturity", 1, "age", siblings=("mortality", "weight")),
}
TRAPS = ["other unit", "other measure", "other series", "spliced", "unasked parts", "blank"]


class Writer:
    """Each step changes the table, and the settings that a careful user would then give.

    A `trap` makes the table and the settings disagree, so that the true values cannot come back.
    """

    def __init__(self, kind, draw, trap=None):
        self.kind, self.draw, self.trap = kind, draw, trap
        self.language = draw.randrange(4)
        self.table, self.settings, self.is_trapped = kind.truth, {}, False
        self.headings = {key: self.word(key) for key in ("year", kind.by) if key}
        self.headings["value"] = self.word(kind.value)
        self.units_row, self.is_wide = {}, draw.random() < 0.4

    def word(self, key):
        return WORDS[key][self.language]

    def sprung(self, trap):
        self.is_trapped |= self.trap == trap
        return self.trap == trap

    def write(self, folder):
        self.split()
        self.label()
        self.state_unit()
        self.mislabel()
        self.add_columns()
        if self.sprung("blank"):
            self.table.loc[self.draw.choice(list(self.table.index)), "value"] = np.nan
        return self.save(self.rows(), folder)

    def split(self):
        if not self.kind.parts or (self.trap != "unasked parts" and self.draw.random() < 0.5):
            return
        part = self.draw.choice(self.kind.parts)
        names = {"gear": ["A", "B"], "quarter": [1, 3], "sex": map(self.word, ("female", "male"))}
        shares = dict(zip(names[part], (0.25, 0.75), strict=True))
        if self.draw.random() < 0.3:
            shares[self.word("total")] = 1
        self.table = pd.concat(
            [
                self.table.assign(**{part: n}, value=self.table["value"] * s)
                for n, s in shares.items()
            ],
            ignore_index=True,
        )
        self.headings[part] = self.word(part)
        adds_by_itself = part == "gear" and self.kind.by != "age"
        if not (adds_by_itself or self.sprung("unasked parts")):
            self.settings["sum_over"] = [self.word(part)]

    def label(self):
        name = self.draw.choice(["survey", "species"])
        has_years_down = not self.is_wide or self.kind.by
        if has_years_down and self.sprung("spliced"):
            self.table[name] = np.where(self.table["year"] < YEARS[4], "North", "South")
            self.table.loc[self.table[name] == "South", "value"] *= 0.5
        elif self.draw.random() < 0.3:
            other = self.table.assign(value=self.table["value"] * 0.5, **{name: "South"})
            self.table = pd.concat([self.table.assign(**{name: "North"}), other], ignore_index=True)
            self.settings["where"] = {self.word(name): "north"}
        elif self.draw.random() < 0.3:
            self.table[name] = "North"
        else:
            return
        self.headings[name] = self.word(name)

    def state_unit(self):
        if not self.kind.units:
            return
        unit = self.settings["unit"] = self.draw.choice(list(self.kind.units))
        self.table["value"] *= self.kind.units[unit]
        places = ["column"] if self.is_wide else ["heading", "row", "column"]
        if len(self.kind.units) > 1 and self.sprung("other unit"):
            self.settings["unit"] = next(other for other in self.kind.units if other != unit)
        elif self.draw.random() < 0.3:
            return
        place = self.draw.choice(places)
        if place == "heading":
            self.headings["value"] += f" ({unit})"
        elif place == "row":
            self.units_row["value"] = unit
        else:
            self.table["unit"], self.headings["unit"] = unit, self.word("unit")

    def mislabel(self):
        if self.is_wide:
            return
        if self.kind.other_measure and self.sprung("other measure"):
            self.headings["value"] = f"{self.word(self.kind.value)} ({self.kind.other_measure})"
            self.units_row.clear()
        elif self.kind.siblings and self.sprung("other series"):
            self.headings["value"] = self.word(self.draw.choice(self.kind.siblings))
        else:
            return
        self.table["value"] *= 0.5

    def add_columns(self):
        extra = ["remarks"] if self.is_wide else ["remarks", "effort", "money", *self.kind.siblings]
        for name in self.draw.sample(extra, self.draw.randint(0, min(3, len(extra)))):
            if self.word(name) not in self.headings.values():
                is_text = name == "remarks"
                self.table[name] = "revised" if is_text else 0.3 + self.table.index % 7 / 10
                self.headings[name] = self.word(name)

    def rows(self):
        table, draw = self.table, self.draw
        if self.is_wide:
            across = draw.choice(["year", self.kind.by or "year"])
            if not self.kind.by and self.kind.value == "linf":
                table = table.assign(parameter="Linf")
            down = [name for name in table if name not in (across, "value")]
            if down:
                table = table.pivot(index=down, columns=across, values="value").reset_index()
            else:
                table = table.set_index(across).T
            columns = [*draw.sample(down, len(down)), *table.columns[len(down) :]]
        else:
            columns = draw.sample(list(table), table.shape[1])
        if draw.random() < 0.5:
            table = table.sample(frac=1, random_state=draw.randrange(2**32))
        elif "year" in table:
            table = table.sort_values("year", kind="stable")
        cased = draw.choice([str, str, str.upper, str.lower])
        top = [[cased(self.headings[n]) if n in self.headings else n for n in columns]]
        if self.units_row:
            top.append([self.units_row.get(name, "") for name in columns])
        self.year_column = columns.index("year") if "year" in columns else None
        self.first_row = len(top) + 1
        return top + table[columns].astype(object).where(table[columns].notna(), "").values.tolist()

    def save(self, rows, folder):
        form = self.draw.choice([",", ";", "xlsx"])
        if form == "xlsx":
            return self.save_workbook(rows, folder / "table.xlsx")
        if form == ";":
            self.settings["decimal"] = ","
            rows = [
                [str(c).replace(".", ",") if isinstance(c, float) else c for c in r] for r in rows
            ]
        with (folder / "table.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=form).writerows(rows)
        return folder / "table.csv"

    def save_workbook(self, rows, path):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        if (column := self.year_column) is not None:
            numbered = list(enumerate(rows, start=1))[self.first_row - 1 :]
            for _, run in itertools.groupby(numbered, key=lambda each: each[1][column]):
                if len(lines := [line for line, _ in run]) > 1:
                    book.active.merge_cells(None, lines[0], column + 1, lines[-1], column + 1)
        book.save(path)
        return path
