"""The structures that the faithful import refuses, before it reads any parameter."""

from catchbook.importing.synthesis.reader.data_file import BYCATCH, PREDATOR
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.reader.refusals import cannot_express
from catchbook.settings import limits


def is_one_area_and_annual(source: Synthesis) -> bool:
    return source.data.areas == source.data.seasons == source.control.patterns == 1


def refuse_what_is_lacking(source: Synthesis) -> None:
    data = source.data
    control = source.control
    options = control.options
    settlements = control.structure.settlements
    of_the_data = {
        "areas": ("more than one area", data.areas > 1),
        "seasons": ("more than one season", data.seasons > 1),
        "subseasons": ("an odd number of subseasons", data.subseasons % 2),
        "spawning month": ("spawning after 1 January", data.spawning_month > 1),
        "oldest age": (
            f"a plus group outside 2 to {limits.AGES}",
            not 2 <= data.oldest <= limits.AGES,
        ),
        "last year": ("a model of fewer than 3 years", len(data.years) < 3),
        "length switch": ("options for lengths by partition", data.length_options is None),
        "population bins: method": ("a model without length bins", data.population_edges.size < 2),
    }
    is_next_year = any(age or not 1 <= month < 13 for _, month, _, age in settlements)
    of_the_control = {
        "growth patterns": ("more than one growth pattern", control.patterns > 1),
        "platoons": ("more than one platoon", control.structure.platoons > 1),
        "settlements": ("anything but one settlement", len(settlements) != 1),
        "settlement": ("settlement in a later year than spawning", is_next_year),
        "M type": (f"M of type {options.mortality}", options.mortality > 3),
        "growth model": ("K by age", options.growth in (3, 4, 5)),
        "CV pattern": ("lognormal length at age", options.spread == 4),
        "maturity option": (
            "maturity option 5 without wtatage.ss",
            options.maturity == 5 and not control.empirical_weights,
        ),
        "hermaphroditism": ("a change of sex", options.changes_sex),
        "offset approach": ("offset approach 3", options.offsets == 3),
    }
    files = (
        (data.path, data.lines, of_the_data),
        (control.path, control.structure.lines, of_the_control),
    )
    for path, lines, lacking in files:
        for field, (option, is_used) in lacking.items():
            if is_used:
                raise cannot_express(path, lines[field], field, option)
    for fleet in data.fleets.values():
        kinds = {BYCATCH: "a fleet of bycatch alone", PREDATOR: "a predator"}
        if option := kinds.get(fleet.kind, "a multiplier on the catch" if fleet.scaled else ""):
            raise cannot_express(data.path, fleet.line, fleet.name, option)
