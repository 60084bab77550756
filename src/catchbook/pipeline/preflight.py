"""What `check` tries beyond a stock's own plan, so that a stock that passes also builds."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from jinja2 import TemplateSyntaxError

from catchbook.documents.renderers import choose_renderer
from catchbook.documents.rendering import check_citations
from catchbook.documents.templating import environment
from catchbook.errors import InputError, SettingError, each_of
from catchbook.pipeline.plans.stock import StockPlan
from catchbook.pipeline.settings_files import stock_files
from catchbook.pipeline.stock_files import open_stock
from catchbook.results.names import folder_name
from catchbook.settings.text_files import read_text


def preflight(plan: StockPlan, root: Path, renderer: str) -> None:
    checks: list[Callable[[], object]] = [
        lambda: _check_companions(plan),
        lambda: _check_prose(plan, root),
        lambda: each_of(_check_template, sorted((root / "reports/templates").rglob("*.qmd"))),
        lambda: choose_renderer(renderer),
    ]
    each_of(lambda check: check(), checks)


def _check_companions(plan: StockPlan) -> None:
    """The stocks whose fits this one needs must build too, and a source must share its years."""
    file = plan.file

    @cache
    def planned(name: str) -> StockPlan:
        path = stock_files(file.folder)[folder_name(name)]
        return StockPlan(path.stem, open_stock(path, file.library), None)

    if counterpart := plan.settings.counterpart:
        planned(counterpart.stock)
    for run in (file.base, *plan.sensitivity):
        if source := run.settings.source_stock:
            source_plan = planned(source.stock)
            source_years = source_plan.dataset(source_plan.base).years
            if set(source_years).isdisjoint(plan.dataset(run).years):
                span = f"{source_years[0]} to {source_years[-1]}"
                cause = f"{source.stock} covers {span}, none of this stock's years"
                with file.locating_errors(run.name):
                    raise SettingError(source.setting, cause)


def _check_prose(plan: StockPlan, root: Path) -> None:
    texts = dict(plan.file.texts)
    bibliography = texts.pop("bibliography", None)
    if texts or bibliography:
        check_citations(list(texts.values()), bibliography, root)


def _check_template(path: Path) -> None:
    try:
        _parse(read_text(path).text)
    except TemplateSyntaxError as error:
        raise InputError(path, f"line {error.lineno}", str(error.message)) from None


@cache
def _parse(template: str) -> None:
    environment().parse(template)
