"""A fleet's curves of selectivity and retention."""

import numpy as np

from catchbook.errors import InputError
from catchbook.importing.synthesis.faithful.run import Run
from catchbook.importing.synthesis.reader.selectivity_lines import Selectivity
from catchbook.models.ss3.settings import selectivity as names_of
from catchbook.settings.overrides import Tree

_UNSELECTED = -1000
_REPEATED = -999
_ALL_BUT_AGE_0 = 10
_EARLIER_DOUBLE_NORMAL = 2
_ALL_DISCARDED = 3


def curves_of(run: Run, fleet: int) -> Tree:
    at_length = run.design.at_length[fleet]
    edges = run.data.population_edges
    return {
        "length_selectivity": _curve(run, at_length, edges) or None,
        "age_selectivity": _curve(run, run.design.at_age[fleet], None) or None,
        **_retention(run, at_length),
    }


def _retention(run: Run, stated: Selectivity) -> Tree:
    if stated.discard_option < 0:
        other = run.design.at_length[-stated.discard_option]
        lines = [*other.retention, *other.discard_mortality]
        if moving := [line for line in lines if not run.is_plain(line)]:
            raise run.refusal(
                moving[0], "a retention that is not fixed, and that another fleet shares,"
            )
        return _retention(run, other)
    if stated.discard_option == _ALL_DISCARDED:
        place = f"line {stated.line} ({stated.what})"
        cause = (
            "a fleet that discards everything can retain no catch; give its dead catch as retained"
        )
        raise InputError(run.control.path, place, cause)
    mortality = stated.discard_mortality
    return {
        "retention": run.named(names_of.RETENTION, stated.retention) if stated.retention else None,
        "discard_mortality": run.named(names_of.DISCARD_MORTALITY, mortality)
        if mortality
        else None,
    }


def _curve(run: Run, stated: Selectivity, edges: np.ndarray | None) -> Tree:
    """`edges` are those of the population's bins, or None for a curve at age."""
    curve: Tree = {}
    if stated.shape.startswith("mirror"):
        if stated.male_option:
            raise run.refusal(stated.by_sex[0], "a male offset on a mirror")
        curve = {"shape": "mirror", "of": run.names[stated.special]}
    if stated.shape.endswith("range"):
        curve |= _limits(run, stated, edges)
    if stated.pattern == _ALL_BUT_AGE_0:
        curve["smallest"] = 1
    if stated.shape == "logistic":
        curve = {"shape": "logistic", "parameters": run.named(names_of.LOGISTIC, stated.curve)}
    if stated.shape == "double-normal":
        curve = _double_normal(run, stated)
    if stated.shape == "spline":
        curve = _spline(run, stated)
        run.unchecked += ["a spline at length"] * (edges is not None)
    if stated.shape == "random-walk":
        curve = _random_walk(run, stated)
    if stated.male_option and run.data.sexes == 2:
        names = names_of.DOG_LEG if stated.is_dog_leg else names_of.OFFSETS[stated.shape]
        curve["other_sex"] = {
            "sex": "males" if stated.male_option % 2 else "females",
            "form": "dog-leg" if stated.is_dog_leg else "offsets",
            "parameters": run.named(names, stated.by_sex),
        }
    return curve


def _limits(run: Run, stated: Selectivity, edges: np.ndarray | None) -> Tree:
    """At length they count bins from 1, and one that is not above 0 is no limit."""
    first, last = map(run.fixed_number, stated.curve)
    if edges is None:
        return {"smallest": int(first), "largest": int(last)}
    smallest, largest = (
        edges[min(int(n), edges.size) - 1] if n >= 1 else None for n in (first, last)
    )
    return {"smallest": smallest, "largest": largest}


def _double_normal(run: Run, stated: Selectivity) -> Tree:
    for end in stated.curve[4:]:
        if run.number(end) < _UNSELECTED:
            raise run.refusal(end, "a double normal that is cut off by a value below −1000")
    return {
        "shape": "double-normal",
        "parameters": run.named(names_of.DOUBLE_NORMAL, stated.curve),
        "last_follows_height": False if stated.pattern == _EARLIER_DOUBLE_NORMAL else None,
    }


def _spline(run: Run, stated: Selectivity) -> Tree:
    code, first_slope, last_slope, *rest = stated.curve
    if run.number(code):
        raise run.refusal(code, "a spline whose knots are left to Stock Synthesis to place")
    knots = list(map(run.fixed_number, rest[: stated.special]))
    if knots != sorted(set(knots)):
        raise run.refusal(rest[0], "a spline whose knots do not rise")
    for slope in (first_slope, last_slope):
        if abs(run.number(slope)) > 1e20:
            raise run.refusal(slope, "a spline with a free end")
    names = ["first_slope", "last_slope", *(f"knot_{n + 1}" for n in range(len(knots)))]
    parameters = run.named(names, [first_slope, last_slope, *rest[stated.special :]])
    return {"shape": "spline", "knots": knots, "parameters": parameters}


def _random_walk(run: Run, stated: Selectivity) -> Tree:
    if stated.special < 0:
        raise run.refusal(stated.curve[0], "a random walk that drops to nothing after its last age")
    is_selected = [run.number(step) > _UNSELECTED for step in stated.curve]
    youngest = is_selected.index(True) if any(is_selected) else len(is_selected)
    steps = {}
    for age, step in list(enumerate(stated.curve))[max(youngest, 1) :]:
        if run.number(step) <= _REPEATED:
            raise run.refusal(step, f"a step of {run.number(step):g} after the youngest ages")
        if parameter := run.parameter(step):
            steps[f"age_{age}"] = parameter
    return {"shape": "random-walk", "smallest": youngest or None, "parameters": steps}
