"""The run's life history and recruitment."""

import numpy as np

from catchbook.errors import InputError
from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.faithful.run import Run
from catchbook.importing.synthesis.reader.control_design import RecruitmentDeviations
from catchbook.importing.synthesis.reader.parameter_lines import Stated
from catchbook.importing.synthesis.reader.refusals import cannot_express
from catchbook.settings.overrides import Tree

_NAMES = {"K": "k", "maturity 50%": "maturity_half"}
_MORTALITY = {0: "constant", 1: "break-points", 2: "lorenzen", 3: "by-age"}
_GROWTH = {1: "von-bertalanffy", 2: "richards", 8: "cessation"}
_PLUS_GROUP = {-999: "usual", -998: "none", -997: "none"}
_MATURITY = {1: "length", 2: "age", 3: "given-by-age", 4: "given-by-age", 6: "given-by-length"}
_EGGS = {1: "W(a+bW)", 2: "aL^b", 3: "aW^b", 4: "a+bL", 5: "a+bW"}
_CURVES = {2: "ricker", 3: "beverton-holt", 4: "constant", 6: "flat-topped", 7: "survival"}
_CURVES[10] = "alpha-beta"
_IDLE = {4: "steepness", 10: "log_r0 steepness"}
"""The lines that a curve has, and does not use."""
_AFTER_THE_OTHERS = 99


def biology_of(run: Run) -> Tree:
    data = run.data
    options = run.control.options
    females, *males = run.design.biology
    _require_growth(run, females)
    share = run.fixed_number(run.design.female_share)
    if not 0 < share < 1 and data.sexes != 1:
        raise run.refusal(run.design.female_share, "a female share that is not between 0 and 1")
    (_, month, _, _), *_ = run.control.structure.settlements
    unchecked = {
        "settlement after January": month > 1,
        f"M of type {options.mortality}": options.mortality in (1, 3),
        f"spread pattern {options.spread}": options.spread in (1, 3),
        f"maturity option {options.maturity}": options.maturity in (3, 4),
        f"fecundity option {options.fecundity}": options.fecundity in (3, 5),
        f"plus-group option {options.plus_group:g}": options.plus_group not in (-999, 0),
        "an sd added to length at age": options.added_sd > 0,
    }
    run.unchecked += [option for option, is_used in unchecked.items() if is_used]
    return {
        "sexes": abs(data.sexes),
        "female_share": share if data.sexes == -1 or (data.sexes == 2 and share != 0.5) else None,
        "settlement_month": month if month > 1 else None,
        "mortality": _mortality(run),
        "growth": {
            "curve": _GROWTH[options.growth],
            "ages": options.reference_ages,
            "plus_group": _PLUS_GROUP.get(int(options.plus_group), options.plus_group),
            "spread": "cv" if options.spread < 2 else "sd",
            "spread_by": "age" if options.spread % 2 else "length",
            "added_sd": options.added_sd or None,
        },
        "spawning": {
            "maturity": _MATURITY.get(options.maturity),
            "values": options.maturity_values or None,
            "first_age": options.first_mature_age,
            "eggs": "1" if options.maturity == 4 else _EGGS[options.fecundity],
        },
        "females": _of_one_sex(run, females),
        "males": _of_one_sex(run, _differing(run, males[0])) if males else None,
        "males_as_offsets": True if males and options.offsets == 2 else None,
    }


def _require_growth(run: Run, females: dict[str, Stated]) -> None:
    lines = run.control.structure.lines
    young_age, old_age = run.control.options.reference_ages
    if not max(young_age, 0) < old_age:
        place = f"line {lines['growth: reference ages']} (reference ages)"
        raise InputError(
            run.control.path, place, "the second should be above the first, and above 0"
        )
    if (option := run.control.options.plus_group) < 0 and option not in _PLUS_GROUP:
        field = "growth in the plus group"
        raise cannot_express(run.control.path, lines[field], field, f"option {option:g}")
    for name, stated in females.items():
        if name.startswith(("M ", "old", "K", "young spread")) and run.number(stated) <= 0:
            place = f"line {stated.line} ({stated.what})"
            raise InputError(run.control.path, place, "this should be above 0")


def _mortality(run: Run) -> Tree | None:
    options = run.control.options
    if not options.mortality:
        return None
    if _MORTALITY[options.mortality] == "by-age":
        by_sex = np.reshape(options.mortality_ages, (abs(run.data.sexes), -1))
        return {"shape": "by-age", "by_age": by_sex}
    return {"shape": _MORTALITY[options.mortality], "ages": options.mortality_ages}


def _differing(run: Run, males: dict[str, Stated]) -> dict[str, Stated]:
    """A fixed zero stands for the females' value, as an offset and as a value of its own."""
    return {name: line for name, line in males.items() if line.value or not run.is_plain(line)}


def _of_one_sex(run: Run, lines: dict[str, Stated]) -> Tree:
    parameters = {}
    for name, stated in lines.items():
        if not name.startswith("M "):
            parameters[_NAMES.get(name, name.replace(" ", "_"))] = run.steady(stated)
        elif run.control.options.mortality == 1:
            parameters[f"natural_mortality_{int(name[2:]) + 1}"] = run.parameter(stated)
        else:
            parameters["natural_mortality"] = run.parameter(stated)
    return parameters


def recruitment_of(run: Run, draft: Draft) -> Tree:
    design = run.design
    lines = dict(design.recruitment)
    correlation = lines.pop("autocorrelation")
    if run.number(correlation) or not run.is_plain(correlation):
        raise run.refusal(correlation, "autocorrelated recruitment")
    regime = lines.pop("regime")
    if run.number(lines["sigma"]) <= 0:
        raise run.refusal(lines["sigma"], "a σR that is not above 0")
    idle = _IDLE.get(design.curve, "").split()
    parameters = {name: run.steady(stated) for name, stated in lines.items() if name not in idle}
    if run.number(regime) or not run.is_plain(regime):
        parameters["regime"] = run.parameter(regime)
    if design.curve not in (3, 7):
        run.unchecked.append(f"stock-recruit option {design.curve}")
    if design.curve in (6, 7):
        text = (
            f"Forecasts and MSY use Beverton and Holt's curve, with the steepness of stock-recruit "
            f"option {design.curve}. The fit uses that option itself."
        )
        draft.approximated.append(text)
        draft.caveats.append(text)
    starts_on_the_curve = design.steepness_acts_at_first and bool(design.fishing.initial_f)
    if starts_on_the_curve and design.curve == 7:
        raise run.refusal(lines["log_r0"], "the survival curve in the first equilibrium")
    if starts_on_the_curve:
        run.unchecked.append("steepness in the first equilibrium")
    return {
        "curve": _CURVES[design.curve],
        "parameters": parameters,
        "starts_on_the_curve": starts_on_the_curve or None,
        "deviations": _deviations(run, design.deviations) if design.deviations.kind else None,
    }


def _deviations(run: Run, stated: RecruitmentDeviations) -> Tree:
    main = stated.main
    phases = {
        "early_phase": run.phase(stated.early_phase) if stated.early else None,
        "phase": run.phase(stated.phase),
        "late_phase": run.phase(stated.late_phase) if stated.late_phase else _AFTER_THE_OTHERS,
    }
    values = dict(stated.given)
    for year, estimate in run.recruitment_estimates.items():
        phase = "early_phase" if year < main.start else "phase" if year in main else "late_phase"
        if run.takes_estimate(phases[phase]):
            values[year] = estimate
    largest = stated.largest_correction
    ramp = stated.ramp if largest >= 0 else None
    if not stated.ramp:
        ramp = [main.start - 1, main.start, main.stop - 1, main.stop]
    return {
        "years": [main.start, main.stop - 1],
        "first_early_year": stated.early.start if stated.early else None,
        **phases,
        "sum_to_zero": stated.kind == 1,
        "late_weight": None if stated.late_weight == 1 else stated.late_weight,
        "bounds": list(stated.bounds),
        "largest_correction": largest if largest >= 0 else float(largest != -3),
        "ramp": ramp,
        "values": {year: value for year, value in values.items() if value} or None,
    }
