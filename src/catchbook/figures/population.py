"""Figures of a population through time, for any model with years."""

import numpy as np

from catchbook.figures.axes import axis_label, log_axis, series_with_band, status_lines, year_axis
from catchbook.figures.colours import BLUE, GREEN, GREY, INK, ORANGE, RED
from catchbook.figures.standard_graphs import standard_graphs
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, Display, number

_HIGHEST_LINEAR = 2.5


def status(results: StockResults) -> Chart:
    if results.status_lines.is_absolute:
        return standard_graphs(results)
    figure, (axes,) = panels(height=1.95)
    source = results.advice or results.base
    depletion = source.yearly("depletion")
    series_with_band(axes, depletion, label="Depletion", headroom=np.inf)
    if len(dynamic := source.yearly("dynamic_depletion")["value"]):
        axes.plot(dynamic, color=ORANGE, linestyle="-.", label="Dynamic depletion")
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.05))
    lines = results.setting("status")
    status_lines(axes, lines)
    # A wide early interval would otherwise flatten the years that matter.
    if is_logarithmic := depletion["upper"].max() > _HIGHEST_LINEAR:
        log_axis(axes, min(depletion["lower"].min(), lines["limit"]), depletion["upper"].max())
    axes.set_ylabel("Share of unfished")
    scale = ", on a log scale" if is_logarithmic else ""
    year_axis(axes)
    legend(figure, axes)
    caption = (
        f"Spawning biomass as a share of its unfished level{scale}, with a {results.level} "
        "interval."
    )
    if len(dynamic):
        caption += " Dynamic depletion compares it with the same year classes, unfished."
    return Chart(
        figure,
        caption,
        f"Depletion goes from {number(depletion['value'].iloc[0])} in {depletion.index[0]} to "
        f"{number(depletion['value'].iloc[-1])} in {depletion.index[-1]}.",
    )


def catch_and_indices(results: StockResults) -> Chart:
    indices = results.data.tables["indices"].groupby("index", sort=False)
    figure, axes = panels(1 + len(indices), 1, min(2.0 + 1.5 * len(indices), 8), sharex=True)
    display = results.display("catch")
    catch = results.base.yearly("catch")["value"]
    axes[0].bar(catch.index, catch * display.factor, color=BLUE)
    axes[0].set_ylabel(axis_label("Catch", display))
    for (name, rows), panel in zip(indices, axes[1:], strict=True):
        shown = Display.for_size(rows["value"].max(), rows["unit"].iloc[0])
        panel.plot(rows["year"], rows["value"] * shown.factor, "o", color=INK)
        panel.set(ylabel=axis_label("Index", shown), title=short(str(name)))
        panel.set_ylim(0, 1.1 * rows["value"].max() * shown.factor)
    year_axis(axes[-1])
    peak = f"The catch peaked at {display.amount(catch.max())} in {catch.idxmax()}."
    if not len(indices):
        return Chart(figure, "The catch.", "Catch by year.", peak)
    return Chart(figure, "The catch, and each index.", "Catch and index by year.", peak)


def index_fit(results: StockResults) -> Chart | None:
    if not len(by_index := results.base.observations.groupby("index", sort=False)):
        return None
    units = results.data.tables["indices"].groupby("index")["unit"].first()
    height = min(0.5 + 2.1 * len(by_index), 8.5)
    figure, axes = panels(len(by_index), 2, height, sharex=True, width_ratios=[3, 2])
    for (name, rows), left, right in zip(by_index, axes[::2], axes[1::2], strict=True):
        seen = rows.dropna(subset="observed")
        display = Display.for_size(seen["observed"].max(), units[name])
        observed = seen["observed"] * display.factor
        spread = np.exp(seen["sigma"])
        errors = [observed - observed / spread, observed * spread - observed]
        left.errorbar(seen["year"], observed, errors, fmt="o", color=INK, lw=0.7, label="Observed")
        if (unfitted := seen["residual"].isna()).any():
            hollow = {"color": INK, "markerfacecolor": "white", "zorder": 3, "label": "Not fitted"}
            left.plot(seen["year"][unfitted], observed[unfitted], "o", **hollow)
        left.plot(rows["year"], rows["predicted"] * display.factor, color=BLUE, label="Fitted")
        left.set(title=short(str(name)), ylabel=axis_label("Index", display), ylim=(0, None))
        if observed.max() > 20 * observed.min():
            log_axis(left, (observed / spread).min(), (observed * spread).max())
        scaled = seen["residual"] / seen["sigma"]
        right.axhspan(-2, 2, color=GREY, alpha=0.12, linewidth=0)
        right.axhline(0, color=INK, linewidth=0.7)
        right.vlines(seen["year"], 0, scaled, color=BLUE, linewidth=1)
        right.plot(seen["year"], scaled, "o", color=BLUE)
        right.set_ylabel("Residual / σ")
    for panel in axes[-2:]:
        year_axis(panel)
    legend(figure, *axes[::2])
    seen = results.base.observations.dropna(subset="residual")
    scaled = (seen["residual"] / seen["sigma"]).abs()
    outside = f"{(scaled > 2).sum()} of {len(seen)} residuals lie beyond ±2σ (the grey band)."
    return Chart(
        figure,
        "The fit to each index, with bars of ±1σ, and its log residuals.",
        "Observed and fitted index by year.",
        outside,
    )


def biomass(results: StockResults) -> Chart:
    figure, (top, bottom) = panels(2, 1, 4.6, sharex=True)
    display = results.display("spawning_biomass")
    base = results.base
    spawning = base.yearly("spawning_biomass")
    series_with_band(top, spawning, display.factor)
    top.set_ylabel(axis_label("Spawning biomass", display))
    series_with_band(bottom, base.yearly("depletion"), label="Depletion")
    series_with_band(bottom, base.yearly("dynamic_depletion"), 1, ORANGE, "Dynamic depletion")
    status_lines(bottom, results.setting("status"))
    bottom.set_ylabel("Share of unfished")
    year_axis(bottom)
    legend(figure, bottom)
    values = spawning["value"]
    return Chart(
        figure,
        f"Spawning biomass and both depletions, with {results.level} intervals.",
        "Spawning biomass by year.",
        f"It peaks at {display.amount(values.max())} in {values.idxmax()} and ends at "
        f"{display.amount(values.iloc[-1])}.",
    )


def recruitment(results: StockResults) -> Chart:
    figure, (left, right) = panels(1, 2, width_ratios=[3, 2])
    display = results.display("recruitment")
    spawning = results.display("spawning_biomass")
    recruits = results.base.yearly("recruitment")
    value = recruits["value"] * display.factor
    lower = recruits["lower"] * display.factor
    upper = recruits["upper"] * display.factor
    left.vlines(recruits.index, lower, upper, color=BLUE, alpha=0.4, linewidth=1.2)
    left.plot(value, "o", color=BLUE)
    left.set_ylabel(axis_label("Recruitment", display))
    year_axis(left)
    curves = dict(list(results.base.curves.groupby("quantity")))
    for name, style, label in (
        ("year_classes", {"marker": "o", "ls": "", "color": BLUE}, "Year classes"),
        ("stock_recruit_curve", {"color": INK}, "Mean curve"),
    ):
        if name in curves:
            x = curves[name]["x"] * spawning.factor
            y = curves[name]["y"] * display.factor
            right.plot(x, y, label=label, **style)
    right.set(xlabel=spawning.heading("Spawning biomass"), xlim=(0, None))
    for axes in (left, right):
        log_axis(axes, value.min() / 2, value.max() * 2)
    legend(figure, right)
    beside = "the stock-recruit curve" if "stock_recruit_curve" in curves else "against its parents"
    return Chart(
        figure,
        f"Recruitment with {results.level} intervals, and {beside}, on a log "
        f"scale that the widest intervals exceed.",
        "Recruitment by year and against spawning biomass.",
        f"The largest year class, {display.amount(recruits['value'].max())}, "
        f"recruited in {value.idxmax()}.",
    )


def phase(results: StockResults) -> Chart | None:
    if results.status_lines.is_absolute:
        return None
    figure, (axes,) = panels(height=3.7)
    base = results.base
    spr_target = results.assumptions["fit"]["spr_target"]
    limits = results.setting("status")
    depletion = base.yearly("depletion")
    intensity = (1 - base.yearly("spr")[["value", "lower", "upper"]]) / (1 - spr_target)
    x = depletion["value"]
    y = intensity["value"]
    right = 1.1 * max(x.max(), 1.5 * limits["target"])
    top = 1.12 * max(y.max(), 1.2)
    axes.fill_between([0, limits["target"]], 1, top, color=RED, alpha=0.1, linewidth=0)
    axes.fill_between([limits["target"], right], 0, 1, color=GREEN, alpha=0.1, linewidth=0)
    axes.axhline(1, color=GREEN, linestyle="--", linewidth=1)
    status_lines(axes, limits, vertical=True)
    axes.plot(x, y, color=GREY, linewidth=0.7, zorder=2)
    points = axes.scatter(x, y, c=x.index, cmap="viridis", s=16, zorder=3)
    figure.colorbar(points, label="Year", format="%d")
    axes.hlines(y.iloc[-1], *depletion.iloc[-1][["lower", "upper"]], color=INK, linewidth=1)
    axes.vlines(x.iloc[-1], *intensity.iloc[-1][["lower", "upper"]], color=INK, linewidth=1)
    for position, marker in ((0, "s"), (-1, "o")):
        ring = {"markersize": 9, "markerfacecolor": "none", "color": INK, "zorder": 4}
        axes.plot(x.iloc[position], y.iloc[position], marker, label=str(x.index[position]), **ring)
    axes.set(xlabel="Depletion", ylabel="Fishing intensity", xlim=(0, right), ylim=(0, top))
    axes.grid(False)
    legend(figure, axes)
    return Chart(
        figure,
        "Phase (Kobe) plot. Fishing intensity is (1 − SPR)/(1 − target SPR), so above 1 is harder "
        "than the target.",
        "Fishing intensity against depletion, year by year.",
        f"In {x.index[-1]} depletion is {number(x.iloc[-1])} and intensity {number(y.iloc[-1])}; "
        f"the cross is their {results.level} intervals.",
    )


def exploitation(results: StockResults) -> Chart:
    figure, (left, right) = panels(1, 2, 2.6)
    base = results.base
    target = results.assumptions["fit"]["spr_target"]
    series_with_band(left, base.yearly("exploitation"), label="Estimate")
    left.set_ylabel("Exploitation rate")
    series_with_band(right, base.yearly("spr"))
    right.axhline(target, color=GREEN, linestyle="--", linewidth=1, label="Target")
    right.set(ylabel=LABELS["spr"], ylim=(0, 1))
    for axes in (left, right):
        year_axis(axes)
    legend(figure, left, right)
    spr = base.yearly("spr")["value"]
    below = f"The ratio was below its target in {(spr < target).sum()} of {len(spr)} years."
    return Chart(
        figure,
        "Exploitation, and the spawning potential ratio that each year's fishing would lead to, "
        f"with {results.level} intervals.",
        "Exploitation and spawning potential ratio by year.",
        below,
    )
