"""Rewrite the examples' simulated data: python data/examples/simulate.py"""

import numpy as np
import pandas as pd
from scipy.special import expit

from catchbook import models
from catchbook.analyses.studies import operating_model
from catchbook.data.files.published import Library
from catchbook.model_parts.lengths.settings import Simulation
from catchbook.model_parts.lengths.simulator import simulate
from catchbook.models.catch_at_age.study import simulator
from catchbook.models.catch_curve.study.simulator import simulate_fates
from catchbook.models.length_sra.settings.stock import Assumptions
from catchbook.pipeline.stock_files import open_stock
from catchbook.population.dynamics import spawning_per_recruit, survivorship
from catchbook.population.growth import logistic, mean_length
from catchbook.population.stock_recruit import compensation, relative_recruitment


def write(model: str, name: str, table: pd.DataFrame) -> None:
    text = table.to_csv(float_format="%.6g", lineterminator="\n")
    title = "# SIMULATED data: no real stock\n"
    (models.find(model).folder / "example/data" / f"simulated-{name}.csv").write_text(
        title + text, newline="\n"
    )


def length_sra(random: np.random.Generator) -> None:
    rates = np.repeat([0.1, 0.2, 0.3, 0.4, 0.5, 0.3, 0.2, 0.15], [2, 2, 3, 2, 4, 3, 4, 10])
    design = Simulation(
        r0=20_000, first_year=1996, exploitation=rates.tolist(), selectivity=[(32, 0.9, 1e-4)]
    )
    folder = models.find("length-sra").folder / "example"
    stock = open_stock(folder / "config/stocks/example.yaml", Library(folder)).base.settings
    observed, truth = simulate(Assumptions.taken_from(stock), design, np.arange(25, 74, 2), random)
    catch = observed.catch
    years = pd.Index(observed.catch.years, name="year")
    write("length-sra", "catch", pd.DataFrame(catch.numbers, years, catch.midpoints.astype(int)))
    survey = {"index": observed.index[0], "cv": design.index_error}
    write("length-sra", "survey", pd.DataFrame(survey, years))
    print(f"Length-SRA: true R0 {truth.r0:g}, final depletion {truth.depletion[-1]:.3f}")


def catch_curve(random: np.random.Generator) -> None:
    edges = np.arange(16.0, 78, 2)
    lengths = edges[:-1] + 1
    natural = np.full(lengths.size, 1.5)
    fishing = 1.5 / (1 + np.exp(-0.5 * (lengths - 30)))
    caught = simulate_fates(edges, 60, 100, natural, fishing[None], 8000, random)[1][0]
    sample = pd.DataFrame({"count": caught}, pd.Index(edges[:-1].astype(int), name="length"))
    write("catch-curve", "lengths", sample)


def catch_at_age(random: np.random.Generator) -> None:
    """The fishery's midpoint drifts from age 3.5 to 2.5."""
    years = pd.Index(range(2001, 2026), name="year")
    ages = np.arange(1, 9)
    r0 = 15_000
    kappa = compensation("beverton-holt", 0.75)
    sigma = 0.6
    mortality = np.full(8, 0.3)
    condition = np.exp(np.cumsum(0.03 * random.standard_normal((years.size, 1)), axis=0))
    weight = (1e-5 * mean_length(ages, 60, 0.35, -0.3) ** 3 * condition).round(3)
    output = logistic(ages, 3, 4.5) * weight
    unfished = r0 * spawning_per_recruit(mortality, output[-5:].mean(axis=0), 0.25)
    catch = np.interp(years, [2001, 2010, 2016, 2025], [3000, 7000, 7500, 9000]).round()

    def recruits(earlier: list[float]) -> float:
        mean = r0 * relative_recruitment(
            "beverton-holt", [unfished, *earlier][-1] / unfished, kappa
        )
        return mean * random.lognormal(-(sigma**2) / 2, sigma)

    history = simulator.fish(
        simulator.Schedule(mortality, output, 0.25, weight, catch),
        r0 * survivorship(np.exp(-mortality))[1:],
        recruits,
        lambda year, _: expit((ages - 3.5 + year / 24) / 0.5),
    )
    surveyed = history.present(0.5) * expit((ages - 1.5) / 0.5)
    index = simulator.with_lognormal_error((surveyed * weight).sum(axis=1), 0.2, random)
    tables = {
        "weights": pd.DataFrame(weight, years, ages),
        "landings": pd.DataFrame({"landings": catch}, years),
        "survey": pd.DataFrame({"index": index, "cv": 0.2}, years),
    }
    caught = history.present(None) * history.selectivity
    for name, fish, size in (("catch-ages", caught, 200), ("survey-ages", surveyed, 100)):
        counts = random.multinomial(size, fish / fish.sum(axis=1, keepdims=True))
        tables[name] = pd.DataFrame(counts, years, ages).assign(**{"sample size": size})
    for name, table in tables.items():
        write("catch-at-age", name, table)
    print(f"Catch at age: true final spawning biomass {history.spawning[-1]:.0f} of {unfished:.0f}")


def catch_at_length(random: np.random.Generator) -> None:
    """The first lengths are dropped, as real ones are often missing."""
    stock = operating_model.simulate(random)
    lengths = stock.tables["lengths"].query("year >= 1998")
    bins = lengths["lower"].map("{:.2f}".format) + "-" + lengths["upper"].map("{:.2f}".format)
    counts = lengths.assign(bin=bins).pivot_table("count", "year", "bin", "sum", sort=False)
    write("catch-at-length", "lengths", counts.loc[:, counts.sum()[::-1].cumsum()[::-1] > 0])
    for name in ("landings", "index"):
        write("catch-at-length", name, stock.tables[name].set_index("year"))
    print(f"Catch at length: {stock.truth}, from {stock.settings}")
    ss3(stock, random)


def ss3(stock: operating_model.SimulatedStock, random: np.random.Generator) -> None:
    """Its tables have a row for each sample. The last 15 years have 100 aged fish each."""
    landings, index = (stock.tables[name].set_index("year") for name in ("landings", "index"))
    write("ss3", "catch", landings.set_axis(["catch"], axis=1).assign(se=0.01))
    index_sd = stock.settings["indices"]["survey"]["sigma"]
    write("ss3", "index", index.set_axis(["value"], axis=1).assign(month=1, se=index_sd))

    lengths = stock.tables["lengths"].assign(lower=lambda rows: rows["lower"].round(2))
    counts = lengths.pivot_table("count", "year", "lower", "sum")
    caught = stock.hidden["caught"][-15:]
    aged = random.multinomial(100, caught / caught.sum(axis=1, keepdims=True))
    pooled = np.column_stack([aged[:, :11], aged[:, 11:].sum(axis=1)])
    ages = pd.DataFrame(pooled, landings.index[-15:], range(1, 13))
    labels = {"month": np.nan, "sexes": "unsexed", "part": "whole", "size": 50}
    write("ss3", "lengths", pd.DataFrame(labels, counts.index).join(counts))
    of_ages = labels | {"error": 0, "shortest": np.nan, "longest": np.nan}
    write("ss3", "ages", pd.DataFrame(of_ages, ages.index).join(ages))


generator = np.random.default_rng(1)
for example in (length_sra, catch_curve, catch_at_age, catch_at_length):
    example(generator)
