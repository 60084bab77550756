"""Quirks of the original programs, as settings. `quirk_effects.py` has what they do."""

from catchbook.settings.fields import NonNegative, Number, Positive
from catchbook.settings.section import Section


class Quirks(Section):
    no_constants: bool = False
    """Leave out of the objective the normalising constants of densities with a fixed spread."""
    objective_offset: Number = 0
    """Add this to the objective."""
    fishable_at_stock_weight: bool = False
    """Weigh the fishable biomass by the stock's weights, not by those of the catch."""


class WeightModelQuirks(Section):
    mean_curve_fitted: bool = False
    """Fit the mean growth curve to the same data as well."""


class CompositionQuirks(Section):
    doubled: bool = False
    """Count the logistic likelihood twice."""
    as_catch: bool = False
    """Predict an index's ages like a catch, from the year's mean numbers, whatever its timing."""
    whole_sample_sizes: bool = False
    """Round sample sizes down."""
    log_offset: NonNegative = 0
    """Add this to both proportions inside the multinomial's logarithms."""


class IndexQuirks(Section):
    unfitted_years_count: bool = False
    """Let years that are not fitted still set q, and add their ln σ to the objective."""
    log_offset: NonNegative = 0
    """Add this to the observed and predicted index before taking logarithms."""


class SelectivityQuirks(Section):
    yearly_length_range: bool = False
    """Spread a length spline's knots over each year's own range of lengths, not over all years'."""
    delayed_changes: bool = False
    """A year's change takes effect in the next, while `step_sd` still applies to the year."""
    first_step_from_one: bool = False
    """Count the fleet's first year as a step from a selectivity of 1."""
    young_ages_at_one: Positive | None = None
    """Hold ages below `ages` at 1 before scaling, and put this weight on the squared log of the
    first year's mean coefficient."""


class RecruitmentQuirks(Section):
    steepness_as_slope: bool = False
    """Take a Ricker curve's κ as 4h/(1 − h), so that h is no longer R/R₀ at a fifth of SB₀."""
    flat_initial_ages: bool = False
    """Centre the first year's numbers on one value for all ages, without survivorship."""
