"""A Stock Synthesis stock as the settings and tables of the model with its conventions."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from catchbook.errors import Fault, InputError
from catchbook.importing import aged_stock
from catchbook.importing.draft import Draft
from catchbook.importing.results_beside import tabled_results
from catchbook.importing.synthesis.faithful.biology import biology_of, recruitment_of
from catchbook.importing.synthesis.faithful.estimates import Estimates, attach, find_estimates
from catchbook.importing.synthesis.faithful.fleets import FleetTranslator
from catchbook.importing.synthesis.faithful.run import Run
from catchbook.importing.synthesis.faithful.scope import refuse_what_is_lacking
from catchbook.importing.synthesis.faithful.shared_tables import set_shared_tables, with_weights
from catchbook.importing.synthesis.reader.control_design import POPE, read_design
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.reader.refusals import cannot_express
from catchbook.importing.synthesis.reader.starter_file import read_starter
from catchbook.importing.synthesis.translator.life_history import official_series
from catchbook.importing.synthesis.translator.series import note_other_data
from catchbook.importing.synthesis.translator.targets import set_targets
from catchbook.models.ss3.data import cleaning
from catchbook.models.ss3.settings.stock import Assumptions, SynthesisStock
from catchbook.results.dataset import Dataset
from catchbook.results.tables import table_text
from catchbook.settings.yaml_file import validate
from catchbook.wording import listed

_DIGITS = 12
_BALLPARK = 17
_WEIGHTS = {10: "recruitment", 11: "priors", 12: "deviations", 18: "regime"}


class AtEstimates(NamedTuple):
    """A run's model, with its estimates as the values of its settings."""

    source: Synthesis
    settings: Assumptions
    dataset: Dataset
    fleet_numbers: dict[str, int]


def at_estimates(source: Synthesis) -> AtEstimates:
    refuse_what_is_lacking(source)
    run = _run_of(source)
    if not any(attach(each, run) for each in find_estimates(source, run)):
        raise InputError(source.starter_path.parent, "", "this holds no estimates of the run")
    return _with_attached_estimates(source, run)


def _with_attached_estimates(source: Synthesis, run: Run) -> AtEstimates:
    draft = Draft("data", "Stock Synthesis", {"name": "At the estimates"})
    _set_model(source, replace(run, at_estimates=True, unchecked=[]), draft)
    stock, dataset = _validated(source, draft)
    numbers = {name: number for number, name in run.names.items()}
    return AtEstimates(source, stock.for_fitting(), dataset, numbers)


def from_synthesis(source: Synthesis, draft: Draft) -> None:
    refuse_what_is_lacking(source)
    run = _run_of(source)
    offered = find_estimates(source, run)
    estimates = next((each for each in offered if attach(each, run)), None)
    if not estimates or estimates.path != source.parameter_path:
        run.starter = run.starter._replace(starts_from_estimates=False)
    _set_model(source, run, draft)
    stock, _ = _validated(source, draft)
    if stock.estimates_life_history:
        draft.set(
            "M is estimated, so the fit's own intervals hold its uncertainty.", ensemble=False
        )
    _note_what_differs(source, run, draft)
    set_targets(source, draft)
    _set_references(source, draft)
    if estimates and source.summary:
        _check_at(estimates, source, run, draft)
    elif estimates:
        draft.unchecked_because = "there is no ss_summary.sso or Report.sso to compare with"
    elif offered:
        draft.unchecked_because = f"the estimates in {offered[0].path.name} are of another model"
    else:
        draft.unchecked_because = "the folder holds no estimates"


def _run_of(source: Synthesis) -> Run:
    starter = read_starter(source.starter_path)
    if starter.years_dropped not in (0, source.data.years[-1]):
        field = "retrospective year"
        raise cannot_express(source.starter_path, starter.last_line, field, "a retrospective run")
    fleets = source.data.fleets
    names = aged_stock.unique_names(fleet.name[:100] for fleet in fleets.values())
    design = read_design(source.control, source.data)
    return Run(source.data, source.control, design, starter, dict(zip(fleets, names, strict=True)))


def _set_model(source: Synthesis, run: Run, draft: Draft) -> None:
    data = run.data
    design = run.design
    draft.digits = _DIGITS
    draft.set(
        "Lengths are in cm, weights in kg and numbers in thousands.",
        oldest_age=data.oldest,
        population_bins=data.population_edges,
        subseasons=None if data.subseasons == 2 else data.subseasons,
        double_normal_start=data.edges[0] if data.edges.size else None,
    )
    draft.set(
        "A bare number is fixed. A parameter with a phase is estimated, from the control file's "
        "starting value.",
        biology=biology_of(run),
    )
    draft.set(
        "Recruitment, its deviations and their bias ramp.", recruitment=recruitment_of(run, draft)
    )
    method = "pope" if design.fishing.method == POPE else "baranov"
    draft.set(fishing={"method": method, "largest": design.fishing.largest_f})
    fleets = {
        name: FleetTranslator(run, number, draft).settings() for number, name in run.names.items()
    }
    if run.control.empirical_weights:
        fleets = with_weights(source, run, fleets, draft)
    draft.set("Each fleet's data, their weights, and its selectivity.", fleets=fleets)
    set_shared_tables(run, draft)
    dirichlet = {f"theta {n + 1}": run.steady(line) for n, line in enumerate(design.dirichlet)}
    weights = {
        _WEIGHTS[part]: value for (part, _), value in design.weights.items() if part in _WEIGHTS
    }
    switches = {"log_sds": design.has_log_sds, "soft_bounds": run.starter.has_soft_bounds}
    draft.set(dirichlet=dirichlet or None, weights=weights | switches)


def _note_what_differs(source: Synthesis, run: Run, draft: Draft) -> None:
    design = run.design
    note_other_data(source.data, draft)
    ballpark_weights = [value for (part, _), value in design.weights.items() if part == _BALLPARK]
    if design.fishing.ballpark_year > 0 and all(ballpark_weights):
        draft.left_out.append(
            f"The penalty on F in {design.fishing.ballpark_year:g} (the ballpark)."
        )
    draft.left_out.append(
        "The forecast file's catches and control rule, and its years for reference points. "
        "Forecasts follow `projections`, with the last year's biology."
    )
    if design.fishing.estimated_fleets:
        run.unchecked.append("F as parameters")
        draft.approximated.append("Where a catch's se is 0.01 or less, F takes that catch exactly.")
    if run.starter.last_phase <= 0:
        draft.approximated.append(
            "The run estimated nothing. Here every parameter with a phase is."
        )
    if run.unchecked:
        options = listed(dict.fromkeys(run.unchecked), most=50)
        draft.approximated.append(
            f"These follow their description, and have been checked against no run: {options}."
        )


def _set_references(source: Synthesis, draft: Draft) -> None:
    official = official_series(source, first_age=0, survival=1)
    if official is None:
        aged_stock.set_references(draft, tabled_results(source.data.path.parent, draft.left_out))
        return
    official["spawning_biomass"] *= source.control.female_share if source.data.sexes == -1 else 1
    aged_stock.set_references(draft, {"Stock Synthesis": official.set_index("year")})


def _validated(source: Synthesis, draft: Draft) -> tuple[SynthesisStock, Dataset]:
    """The draft as a build would read it, so that no import leaves a stock that cannot be run."""
    with TemporaryDirectory() as scratch:
        files = {f"{draft.data_folder}/{name}": Path(scratch, name) for name in draft.tables}
        for path in files.values():
            path.write_text(table_text(draft.tables[path.name], "%.10g"), encoding="utf-8")
        try:
            stock = validate(SynthesisStock, draft.settings)
            dataset = cleaning.clean(stock.for_cleaning(stock), files)
            cleaning.check(stock.for_fitting(), dataset)
        except Fault as fault:
            found = str(fault).replace(f"{scratch}/", "")
            cause = f"with {source.data.path.name}, this gives no stock that can be fitted: {found}"
            raise InputError(source.control.path, "", cause) from None
    return stock, dataset


def _check_at(estimates: Estimates, source: Synthesis, run: Run, draft: Draft) -> None:
    from catchbook.importing.synthesis.faithful.agreement import agreement_of  # it brings in JAX

    assert source.summary
    try:
        model = _with_attached_estimates(source, run)
    except Fault:
        draft.unchecked_because = f"the estimates in {estimates.path.name} are of another model"
        return
    draft.agreement = agreement_of(model.settings, model.dataset, estimates, source.summary)
    if not draft.agreement.holds:
        draft.caveats.insert(0, draft.agreement.verdict)
