"""The `catchbook` command."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from catchbook import api, models
from catchbook.errors import InputError, each_of
from catchbook.pipeline.project import Project
from catchbook.pipeline.settings_files import stock_files
from catchbook.results.names import folder_name
from catchbook.results.storage import FORMAT_VERSION
from catchbook.settings.bundle import installed_version
from catchbook.settings.project import CONFIG_FILE, STOCKS_FOLDER
from catchbook.wording import LABELS, Display

app = typer.Typer(
    help="From fisheries data to stock assessment documents.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
Control = Annotated[Path | None, typer.Option(help="The .ctl file that goes with a .dat file.")]
NOT_CONVERGED = 3
RESULTS_DIFFER = 4


def _print_version(is_asked_for: bool) -> None:
    if is_asked_for:
        print(f"catchbook {installed_version('catchbook')}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    pass


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(help="Where to make the project.")],
    model: Annotated[str, typer.Option(help="The example's model.")] = models.DEFAULT,
) -> None:
    """Make a working project with a commented example stock."""
    example = api.init(folder, model)
    print(f"Made a project in {folder}. Its example stock, on simulated data, is {example}.")
    print("Change to that folder, then: catchbook check, catchbook run")


@app.command("import")
def import_stock(
    source: Annotated[Path, typer.Argument(help="Lowestoft, ASAP3 or Stock Synthesis 3.30 files.")],
    folder: Annotated[Path, typer.Argument(help="Where to make the project.")],
    model: Annotated[str | None, typer.Option(help="Default: chosen by the data.")] = None,
    lengths_only: Annotated[
        bool,
        typer.Option(
            "--lengths-only", help="Take Stock Synthesis's lengths, with generic defaults."
        ),
    ] = False,
) -> None:
    """Make a project from an existing assessment's files."""
    stock = api.import_stock(source, folder, model, lengths_only)
    for heading, lines in (("Left out", stock.left_out), ("Approximated", stock.approximated)):
        print(f"{heading}:", *(f"  - {line}" for line in lines or ["Nothing."]), sep="\n")
    if agreement := stock.agreement:
        print(agreement.verdict)
        for row in [["Part", "Theirs", "Ours", "Difference"], *agreement.rows()]:
            print("  {:<22}{:>12}{:>12}{:>12}".format(*row))
    elif stock.unchecked_because:
        print(f"The import could not check itself: {stock.unchecked_because}.")
    print(f"Made a project in {folder}. Its stock is {stock.path}.")
    print("Change to that folder, then: catchbook check, catchbook run")


@app.command()
def check(
    stocks: Annotated[
        list[Path] | None,
        typer.Argument(help="Settings files, stock names or a project. Default: this project."),
    ] = None,
    control: Control = None,
) -> None:
    """Validate stocks and say what was read."""
    each_of(
        lambda path: _print_checked(path, api.check(path, control)),
        [file for stock in stocks or [Path()] for file in _settings_files(stock)],
    )


def _print_checked(path: Path, checked: api.CheckedStock) -> None:
    print(f"{checked.name} ({path}) is valid.")
    for line in [*checked.description, f"Runs: {', '.join(checked.runs)}"]:
        print(f"  {line}")
    said = {"Columns": checked.columns, "Cleaning": checked.changes, "Warning": checked.warnings}
    for kind, lines in said.items():
        for line in lines:
            print(f"  {kind}: {line}")


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def run(
    context: typer.Context,
    directory: Annotated[Path, typer.Option("--directory", "-d", help="The project.")] = Path(),
) -> None:
    """Build the documents. Targets and further flags go to Snakemake."""
    arguments = context.args
    if arguments and (Path(arguments[0]) / CONFIG_FILE).is_file():
        directory = Path(arguments[0])
        arguments = arguments[1:]
    raise typer.Exit(api.build(directory, *arguments))


@app.command()
def fit(
    stock: Annotated[Path, typer.Argument(help="A settings file, a stock name or a .dat file.")],
    control: Control = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print summary.json's keys.")] = False,
) -> None:
    """Fit the base run and print its estimates. Exits with 3 if it did not converge."""
    result = api.fit(_named(stock), control)
    if as_json:
        print(json.dumps({"format_version": FORMAT_VERSION, **result.summary}, indent=2))
    else:
        print(f"{'Simulated data. ' if result.summary['simulated'] else ''}Latest estimates:")
        shown = result.estimates["quantity"].isin([*LABELS, *result.summary["headline"]])
        for _, row in result.estimates[shown].iterrows():
            display = Display.for_size(row["value"], row["unit"])
            label = f"{LABELS[row['quantity']]} {row['index']}"
            span = display.span(row["lower"], row["upper"])
            print(f"  {label:<40} {display.amount(row['value'])} ({span})")
    for warning in result.summary["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
    raise typer.Exit(0 if result.summary["converged"] else NOT_CONVERGED)


@app.command()
def compare(
    old: Annotated[Path, typer.Argument(help="A project, its results folder, or one stock's.")],
    new: Annotated[Path, typer.Argument(help="The same, for the later build.")],
    check: Annotated[bool, typer.Option("--check", help="Exit with 4 if results differ.")] = False,
    tolerance: Annotated[
        float, typer.Option(help="Relative, and for probabilities absolute.")
    ] = api.TOLERANCE,
) -> None:
    """Print in Markdown which inputs differ, and how status, advice and warnings moved."""
    compared = api.compare(old, new, tolerance)
    print(compared.markdown, end="")
    if check and not compared.agrees:
        raise typer.Exit(RESULTS_DIFFER)


@app.command()
def scaffold(project: Annotated[Path, typer.Argument(help="The project.")] = Path()) -> None:
    """Add or refresh the README, pinned software, Slurm profile and GitHub workflow."""
    outcome = api.scaffold(project)
    groups = {
        "Written": outcome.written,
        "Removed": outcome.removed,
        "Already up to date": outcome.unchanged,
        "Left as you have them (move one away to get Catchbook's)": outcome.left_alone,
    }
    for heading, names in groups.items():
        if names:
            print(f"{heading}:", *(f"  {name}" for name in names), sep="\n")


def _named(stock: Path) -> Path:
    return (
        stock if stock.is_file() else stock_files(STOCKS_FOLDER).get(folder_name(str(stock)), stock)
    )


def _settings_files(stock: Path) -> list[Path]:
    if not (stock := _named(stock)).is_dir():
        return [stock]
    return [plan.file.chain[0].path for plan in Project(stock).default_plans]


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show κ should not stop the program.
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app()
    except InputError as error:
        sys.exit(f"Error: {error}")
