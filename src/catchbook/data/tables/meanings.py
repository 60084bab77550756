"""What a heading says that its column holds, whatever the settings hope for."""

import re
from dataclasses import dataclass
from functools import lru_cache

from catchbook.data.tables import headings, vocabulary
from catchbook.data.tables.unit_spellings import is_money, stated_length, stated_weight
from catchbook.data.tables.vocabulary import LABELS, MEASURES, NAMES, SEXES, SUBJECTS

ERRORS = ("cv", "log_error", "standard_error")
# Such columns describe a row or its error, and are no series of their own.
DESCRIBING = (*ERRORS, "uncertainty", "sample_size", "effort", "description", "remark")
_RATE = {"rate", "tasa", "taux", "taxa"}
_PER = re.compile(r"/|\b(?:per|por|par)\b", re.IGNORECASE)
_LOG_ERROR = re.compile(r"(log|ln)(se|sd)|(se|sd)(log|ln)")
# In a logbook, a lognormal index and a tuna fleet's log sets, "log" is no logarithm.
_LOGARITHM = re.compile(r"\b(ln|log10|log)\b(?! (book|normal|set|school|associated))")


@dataclass(frozen=True)
class Meaning:
    subject: str | None
    """What it is of, such as landings, discards or effort."""
    measure: str | None
    """weight, number, share, length, money or logarithm."""
    sex: str | None
    label: str | None
    """The kind of label that it holds, if its cells are labels and not amounts."""
    is_only_a_label: bool
    """As "Fleet code" is, and "Survey biomass" is not."""


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning:
    # Of a catch per tow, the tows are not the subject.
    counted, *per = _PER.split(heading.replace("_", " "), maxsplit=1)
    words = headings.words(heading)
    label = _label(words)
    other_words = words - LABELS.get(label or "", words) - vocabulary.LABEL_FILLERS
    subject = _subject(heading, counted, is_ratio=bool(per))
    is_a_series = subject not in (None, *DESCRIBING)
    is_logged = is_a_series and _LOGARITHM.search(" ".join(re.split(r"[\W_]+", heading.lower())))
    return Meaning(
        subject=subject,
        measure="logarithm" if is_logged else _measure(heading, counted),
        sex=_sex(heading),
        label=label,
        is_only_a_label=bool(label) and not other_words,
    )


def sex_named(text: str) -> str | None:
    return next((sex for sex, names in SEXES.items() if text in names), None)


def _subject(heading: str, counted: str, is_ratio: bool) -> str | None:
    name = headings.stem(heading)
    words = headings.words(counted)
    if name in NAMES["sample_size"].all:
        return "sample_size"
    if name in vocabulary.FISHING_MORTALITY:
        return "fishing_mortality"
    if name in NAMES["mortality"].usual:
        return "mortality"
    if words & vocabulary.REMARKS:
        return "remark"
    if any(map(_LOG_ERROR.fullmatch, words)):
        return "log_error"
    subject = next((kind for kind, marks in SUBJECTS.items() if words & marks), None)
    if subject == "standard_error" and words & vocabulary.LOGARITHM:
        return "log_error"
    is_catch_rate = subject == "catch" and bool(words & _RATE)
    per_effort = is_ratio and bool((headings.words(heading) - words) & _UNITS_OF_EFFORT)
    return "index" if is_catch_rate or (per_effort and subject != "discards") else subject


_UNITS_OF_EFFORT = {"tow", "haul", "trip", "day", "hour", "h", "hr", "effort", "hook", "hooks"}
_UNITS_OF_EFFORT |= {"lance", "viaje", "dia", "hora", "esfuerzo", "trait", "jour", "heure"}


def _measure(heading: str, counted: str) -> str | None:
    words = headings.words(counted)
    bracketed = headings.bracketed(counted + ")")
    if is_money(heading):
        return "money"
    is_catch_rate = bool(words & SUBJECTS["catch"] and words & _RATE)
    if "%" in heading or (words & MEASURES["share"] and not is_catch_rate):
        return "share"
    if stated_weight(counted):
        return "weight"
    if stated_length(bracketed) in ("cm", "mm") and not words & MEASURES["number"]:
        return "length"
    if stated_length(counted) in ("cm", "mm") or words & SUBJECTS["length"]:
        return None if words & (MEASURES["weight"] | MEASURES["number"]) else "length"
    alone = {headings.simplified(counted), *headings.words(bracketed)}
    is_number = bool(words & MEASURES["number"] or alone & vocabulary.SHORT_FOR_NUMBER)
    is_weight = bool(words & MEASURES["weight"])
    if is_number == is_weight:
        return None
    return "number" if is_number else "weight"


def _sex(heading: str) -> str | None:
    """Of "Females", "N males" or "Count (unsexed)"."""
    words = headings.simplified(heading).split()
    others = MEASURES["number"] | MEASURES["share"] | SUBJECTS["catch"] | SUBJECTS["landings"]
    kept = [word for word in words if word not in others | {"n", "of", "de", "freq", "frequency"}]
    return sex_named(headings.stem(heading)) or sex_named(" ".join(kept))


def _label(words: set[str]) -> str | None:
    of_length = words & (SUBJECTS["length"] | {"len", "size"})
    is_joined = words & {"lengthtype", "lentype", "lenmeastype"}
    is_measurement = words & {"measurement", "medida", "mesure"} and words <= (
        vocabulary.KIND_WORDS | {"de"}
    )
    if (of_length and words & vocabulary.KIND_WORDS) or is_joined or is_measurement:
        return "length_type"
    if words in ({"type"}, {"catch", "type"}, {"tipo"}):
        return "category"
    return next((kind for kind, marks in LABELS.items() if words & marks), None)
