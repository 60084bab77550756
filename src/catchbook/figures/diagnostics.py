"""Figures of the diagnostics. Each is None where its analysis was not run."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from catchbook.figures.axes import axis_label, log_axis, year_axis
from catchbook.figures.colours import BLUE, GREY, INK, ORANGE, PALETTE
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, Display, component_label, number, percent, symbol

_MOST_PARTS = 6


def jitter(results: StockResults) -> Chart | None:
    if not results.has("jitter"):
        return None
    status = results.status_quantity
    table = results.table("jitter/starts").replace(np.inf, np.nan).dropna()
    display = results.display(status)
    table[status] *= display.factor
    figure, (left, right) = panels(1, 2, 2.3, sharey=True)
    left.plot(np.arange(len(table)) + 1, table["objective_change"].sort_values(), "o", color=BLUE)
    left.set(xlabel="Start, from best to worst", ylabel="Objective above the fit's")
    right.plot(table[status], table["objective_change"], "o", color=BLUE, alpha=0.5)
    right.set(xlabel=display.heading(LABELS[status]), xlim=(0, 1.3 * table[status].max()))
    if left.get_ylim()[1] > 20:
        left.set_yscale("symlog", linthresh=1)
        left.yaxis.set_major_formatter("{x:,g}")
        left.set_ylim(bottom=min(table["objective_change"].min(), 0) - 0.2)
    if left.get_ylim()[1] < 0.05:
        left.set_ylim(min(left.get_ylim()[0], -0.005), 0.05)
    return Chart(
        figure,
        "Where the jittered starts ended.",
        "Jittered starts.",
        f"Their {symbol(status)} ranges from {number(table[status].min())} to "
        f"{number(table[status].max())}.",
    )


def profiles(results: StockResults) -> Chart | None:
    if not results.has("profiles") or (table := results.table("profiles/profiles")).empty:
        return None
    by_quantity = table[table["converged"]].groupby("quantity", sort=False)
    if not len(by_quantity):
        return None
    figure, axes = panels(1, len(by_quantity), 3)
    parts = [part for part in table["component"].unique() if part != "total"]
    # With many fleets there are more parts than lines can be told apart: draw those that move most.
    reach = (
        table[table["converged"]]
        .groupby("component")["change"]
        .agg(lambda changes: changes.abs().max())
    )
    drawn = reach.drop("total").nlargest(_MOST_PARTS).index
    parts = [part for part in parts if part in drawn]
    leaders = []
    for (quantity, rows), panel in zip(by_quantity, axes, strict=True):
        display = results.display(str(quantity))
        changes = rows.pivot(index="value", columns="component", values="change")
        x = changes.index * display.factor
        panel.plot(x, changes["total"], color=INK, linewidth=2.2, label="Total")
        for n, part in enumerate(parts):
            if changes[part].abs().max() > 1e-3:
                style = {"color": PALETTE[n % len(PALETTE)], "ls": ("-", "--", "-.")[n % 3]}
                panel.plot(
                    x, changes[part], label=short(component_label(part)), linewidth=1.1, **style
                )
        panel.axhline(1.92, color=GREY, linestyle=":", linewidth=1)
        panel.set(xlabel=display.heading(LABELS[str(quantity)]), ylabel="Change in the objective")
        if parts:
            strongest = (changes[parts].max() - changes[parts].min()).idxmax()
            leaders.append(f"for {symbol(str(quantity))}, “{component_label(strongest)}”")
    if not parts:
        caption = "The profile of the objective. The dotted line marks a 95% interval."
        return Chart(figure, caption, "A likelihood profile.")
    legend(figure, *axes, columns=3)
    lead = f"The part that changes most is: {'; '.join(leaders)}."
    return Chart(
        figure,
        "Profiles of the objective by part. The dotted line marks a 95% interval.",
        "Likelihood profiles.",
        lead,
    )


def hindcast(results: StockResults) -> Chart | None:
    if not results.has("hindcast") or (table := results.table("hindcast/forecasts")).empty:
        return None
    by_index = table.groupby("index", sort=False)
    figure, axes = panels(len(by_index), 1, min(0.6 + 1.8 * len(by_index), 8.5), sharex=True)
    for (name, rows), panel in zip(by_index, axes, strict=True):
        is_at_age = rows["age"].notna().any()
        indices = results.data.tables["indices_at_age" if is_at_age else "indices"]
        seen = indices[(indices["index"] == name) & (indices["year"] >= table["year"].min() - 5)]
        if is_at_age:
            _forecasts_at_age(panel, seen, rows)
        else:
            _forecasts(panel, seen, rows)
        panel.set_title(short(str(name)))
    year_axis(axes[-1])
    legend(figure, *axes, columns=5)
    skill_of = results.analysis("hindcast")["indices"]
    named = len(by_index) > 1
    mase = {name: number(skill_of[name]["mase"]) for name, _ in by_index}
    scores = ", ".join(f"{score} for {name}" if named else score for name, score in mase.items())
    skill = f"MASE is {scores}; below 1 beats the naive forecast."
    return Chart(
        figure,
        "Each peel's forecast of the first index value that it lost.",
        "Hindcasts of the index.",
        skill,
    )


def _forecasts(panel: Axes, seen: pd.DataFrame, rows: pd.DataFrame) -> None:
    display = Display.for_size(seen["value"].max(), seen["unit"].iloc[0])
    observed = seen["value"] * display.factor
    panel.plot(seen["year"], observed, "o-", color=INK, lw=0.7, label="Observed")
    for column, marker, colour, label in (
        ("predicted", "D", BLUE, "Forecast by the peel"),
        ("naive", "x", ORANGE, "Naive forecast"),
    ):
        forecast = rows[column] * display.factor
        panel.plot(rows["year"], forecast, marker, color=colour, ms=5, label=label)
    panel.set(ylabel=axis_label("Index", display), ylim=(0, None))


def _forecasts_at_age(panel: Axes, seen: pd.DataFrame, rows: pd.DataFrame) -> None:
    for age, observed in seen.groupby("age"):
        colour = PALETTE[int(age) % len(PALETTE)]
        panel.plot(
            observed["year"], observed["value"], ".-", color=colour, lw=0.7, label=f"Age {age}"
        )
        forecast = rows[rows["age"] == age]
        panel.plot(forecast["year"], forecast["predicted"], "D", color=colour, ms=5, mfc="none")
    panel.plot([], [], "D", color=INK, ms=5, mfc="none", label="Forecast by the peel")
    values = pd.concat([seen["value"], rows["predicted"]])
    log_axis(panel, values[values > 0].min(), values.max())
    panel.set_ylabel("Index at age")


def self_test(results: StockResults) -> Chart | None:
    if not results.has("self_test") or not (outcome := results.analysis("self_test"))["converged"]:
        return None
    table = results.table("self_test/errors")
    status = results.status_quantity
    errors = {
        name: 100 * rows["relative_error"].dropna()
        for name, rows in table[table["converged"]].groupby("quantity", sort=False)
    }
    figure, (axes,) = panels(height=0.7 + 0.24 * len(errors))
    axes.axvline(0, color=GREY, linewidth=1)
    axes.boxplot(
        list(errors.values()),
        tick_labels=[LABELS[name] for name in errors],
        orientation="horizontal",
        medianprops={"color": BLUE, "linewidth": 2},
        flierprops={"markersize": 3},
    )
    axes.invert_yaxis()
    axes.set_xlabel("Relative error on simulated data (%)")
    median = outcome["median_relative_error"][status]
    noise = percent(outcome["median_se"][status])
    bias = f"The median error in {symbol(status)} is {percent(median)} ± {noise}."
    return Chart(
        figure,
        f"Errors of {outcome['converged']} refits to data simulated from the base fit.",
        "Self-test errors.",
        bias,
    )


FIGURES = (jitter, profiles, hindcast, self_test)
