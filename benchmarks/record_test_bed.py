"""Write catch at length's coverage.json, from its trials in the validation.

python benchmarks/record_test_bed.py

The pipeline first fits whichever of those trials are not current. Documents quote the record for
as long as the model's code stays the same.
"""

import subprocess
import sys
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd

from catchbook import models
from catchbook.analyses.review.coverage import TRAITS
from catchbook.pipeline.coverage_record import RECORD, estimator_digest
from catchbook.pipeline.project import Project
from catchbook.pipeline.validation.plan import TEST_BED, ValidationPlan
from catchbook.results.storage import write_json
from catchbook.results.validation import ValidationResults, scores_of

NAME = models.FOR_IMPORTED_LENGTHS  # and that of the estimator which has its defaults
ASSUMED = ("lasting_misfit", "life_history", "recruitment_autocorrelation")
EVENTS = (0.2, 0.5, 0.8)
UPPER_LIMIT = NormalDist().inv_cdf(0.95)  # in standard errors


def current_results() -> ValidationResults:
    plan = ValidationPlan(Project(Path()).library)
    real, test_bed = (
        {stock: {NAME: paths[NAME]} for stock, paths in kind.items()}
        for kind in (plan.real(), plan.trials(TEST_BED))
    )
    targets = [paths[NAME] for paths in (*real.values(), *test_bed.values())]
    subprocess.run([sys.executable, "-m", "snakemake", *targets, "--cores", "all"], check=True)
    return ValidationResults(plan.settings.as_tree(), {}, real, {}, test_bed)


def events(trials: pd.DataFrame) -> dict[str, float]:
    """How often the truth lay below each of some quantiles of the estimate."""
    log_sd = np.log(trials["upper"] / trials["value"]) / UPPER_LIMIT
    scores = np.log(trials["truth"] / trials["value"]) / log_sd
    return {f"{p:.0%}": round((scores < NormalDist().inv_cdf(p)).mean(), 3) for p in EVENTS}


def main() -> None:
    model = models.find(NAME)
    settings = model.load("definition").SETTINGS.model_fields
    results = current_results()
    trials = results.test_bed_trials.query("converged")
    scores = scores_of(trials, "quantity").round(3)
    traits = trials.filter(TRAITS)
    real = results.real_trials
    record = {
        "code": estimator_digest(model),
        "method": "fit",
        "fit": {},
        "assumed": {name: settings[name].default for name in ASSUMED},
        "ranges": {name: [round(v.min(), 2), round(v.max(), 2)] for name, v in traits.items()},
        "stocks": trials["stock"].nunique(),
        "coverage": scores["coverage"].to_dict(),
        "bias": scores["bias"].to_dict(),
        "error": scores["typical_error"].to_dict(),
        "events": {name: events(rows) for name, rows in trials.groupby("quantity")},
        "real": {
            "stocks": len(real),
            "held": int(real["covered"].sum()),
            "far_out": int(real["is_far_out"].sum()),
        },
    }
    write_json(model.folder / RECORD, record)
    print(scores.to_string())


if __name__ == "__main__":
    main()
