"""The bridge from the previous assessment."""

from catchbook.figures.axes import axis_label, status_lines, year_axis
from catchbook.figures.colours import BLUE, GREY, INK, ORANGE
from catchbook.figures.style import Chart, legend, panels, short
from catchbook.results.stock import StockResults
from catchbook.wording import LABELS, number, symbol


def bridge(results: StockResults) -> Chart | None:
    if not results.setting("previous"):
        return None
    steps = results.table("bridge/steps")
    quantity = results.base.summary["status_quantity"]
    status_display = results.display(quantity)
    steps[["value", "lower", "upper"]] *= status_display.factor
    steps_height = 0.6 + 0.2 * len(steps)
    heights = [2.2, steps_height] if results.has_years else [steps_height]
    figure, axes = panels(len(heights), 1, min(0.5 + sum(heights), 8.6), height_ratios=heights)
    styles = [(ORANGE, "Previous", 2), *[(GREY, "Steps between", 0.7)] * (len(steps) - 2)]
    styles.append((BLUE, "This assessment", 2))
    if results.has_years:
        series = results.table("bridge/series")
        display = results.display("spawning_biomass")
        series = series[(series["quantity"] == "spawning_biomass") & series["converged"]]
        for run, (colour, label, width) in zip(steps["run"], styles, strict=True):
            trajectory = series[series["run"] == run]
            axes[0].plot(
                trajectory["year"],
                trajectory["value"] * display.factor,
                c=colour,
                lw=width,
                label=label,
            )
        axes[0].set(ylabel=axis_label(LABELS["spawning_biomass"], display), ylim=(0, None))
        year_axis(axes[0])
    panel = axes[-1]
    panel.plot(steps["value"], steps.index, color=INK, linewidth=0.6)
    for step, (colour, _, _) in zip(steps.itertuples(), styles, strict=True):
        panel.hlines(step.Index, step.lower, step.upper, color=colour)
        panel.plot(step.value, step.Index, "o" if step.converged else "x", color=colour, ms=4.5)
    status_lines(panel, results.setting("status"), vertical=True)
    panel.set_yticks(steps.index, [short(label) for label in steps["label"]])
    label = status_display.heading(f"Latest {symbol(quantity)}")
    panel.set(xlabel=label, xlim=(0, None), ylim=(len(steps) - 0.4, -0.6))
    legend(figure, *axes, columns=5)
    first, last = steps["value"].iloc[[0, -1]]
    return Chart(
        figure,
        f"From the previous assessment to this one, with {results.level} intervals.",
        "Each step from the previous assessment to this one.",
        f"The latest {symbol(quantity)} goes from {number(first)} to {number(last)}.",
    )
