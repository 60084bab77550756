"""Every name that has changed since a release. Modules are named from the package down."""

MOVED_MODULES = {
    "analyses.closed_loop.loop": "analyses.mse.loop",
    "analyses.closed_loop.performance": "analyses.mse.performance",
    "analyses.closed_loop.procedures": "analyses.mse.management_procedures",
    "analyses.closed_loop.records": "analyses.mse.simulated_data",
    "analyses.closed_loop.world": "analyses.mse.operating_model",
    "analyses.concerns": "analyses.review.ranking",
    "analyses.diagnostics": "analyses.review.diagnostics",
    "analyses.model_choice": "analyses.studies.model_choice",
    "analyses.operating_model": "analyses.studies.operating_model",
    "analyses.opinions": "analyses.review.opinions",
    "analyses.simulation": "analyses.studies.simulation",
    "analyses.study_summary": "analyses.studies.summary",
    "analyses.warnings": "analyses.review.warnings",
    "data.gauges": "data.observation_model",
    "data.programs.asap": "importing.asap.reader",
    "data.programs.lowestoft": "importing.lowestoft.reader",
    "data.programs.lowestoft_tables": "importing.lowestoft.tables",
    "data.programs.recognition": "importing.recognition",
    "data.programs.results_beside": "importing.results_beside",
    "data.synthesis.control_file": "importing.synthesis.reader.control_file",
    "data.synthesis.data_file": "importing.synthesis.reader.data_file",
    "data.synthesis.folder": "importing.synthesis.reader.folder",
    "data.synthesis.weights_file": "importing.synthesis.reader.weights_file",
    "models.catch_at_age.data.importing": "importing.to_catch_at_age",
    "models.catch_at_age.data.imports.asap": "importing.asap.translator",
    "models.catch_at_age.data.imports.drafting": "importing.aged_stock",
    "models.catch_at_age.data.imports.lowestoft": "importing.lowestoft.translator",
    "models.catch_at_age.data.imports.synthesis": "importing.synthesis.translator.to_catch_at_age",
    "models.catch_at_age.data.imports.synthesis_selectivity": (
        "importing.synthesis.translator.selectivity_at_age"
    ),
    "models.catch_at_age.fitting.gauges": "models.catch_at_age.fitting.observation_models",
    "models.catch_at_age.fitting.lending": "models.catch_at_age.fitting.borrowed_selectivity",
    "models.catch_at_age.originals.habits": "models.catch_at_age.originals.quirk_effects",
    "models.catch_at_length.data.importing": "importing.synthesis.translator.to_catch_at_length",
    "models.catch_at_length.equations.readings": "model_parts.integrated.last_gears",
    "models.catch_at_length.equations.reference_points": "population.integrated.derived",
    "models.catch_at_length.equations.sampling": "model_parts.integrated.last_gears",
    "models.catch_at_length.report.length_figures": "figures.samples",
    "models.catch_at_length.fitting.gauges": "models.catch_at_length.fitting.observation_models",
    "models.length_sra.data.importing": "importing.synthesis.translator.to_length_sra",
    "models.length_sra.fitting.gauges": "models.length_sra.fitting.observation_models",
    "pipeline.bridge_plan": "pipeline.plans.bridge",
    "pipeline.jobs.closed_loop.chunk": "pipeline.jobs.mse.chunk",
    "pipeline.jobs.closed_loop.gather": "pipeline.jobs.mse.gather",
    "pipeline.jobs.study_chunk": "pipeline.jobs.study.chunk",
    "pipeline.jobs.study_document": "pipeline.jobs.study.document",
    "pipeline.jobs.study_gather": "pipeline.jobs.study.gather",
    "pipeline.jobs.validation_document": "pipeline.jobs.validation.document",
    "pipeline.jobs.validation_fit": "pipeline.jobs.validation.simulated",
    "pipeline.loop_plan": "pipeline.plans.mse",
    "pipeline.plan": "pipeline.plans.stock",
    "pipeline.setting_warnings": "pipeline.plans.setting_warnings",
    "pipeline.study_plan": "pipeline.plans.study",
    "population.assessment": "model_parts.assessment",
    "population.imports.draft": "importing.draft",
    "population.imports.length_stock": "importing.synthesis.translator.length_stock",
    "population.imports.synthesis_at_age": "importing.synthesis.translator.biology_at_age",
    "population.imports.synthesis_biology": "importing.synthesis.translator.growth_and_mortality",
    "population.imports.synthesis_life_history": "importing.synthesis.translator.life_history",
    "population.imports.synthesis_series": "importing.synthesis.translator.series",
    "population.imports.synthesis_targets": "importing.synthesis.translator.targets",
    "population.index_tables": "model_parts.index_tables",
    "population.lengths.archive": "data.lengths.archive",
    "population.lengths.archive_settings": "model_parts.lengths.archive_settings",
    "population.lengths.checks": "model_parts.lengths.checks",
    "population.lengths.life_history": "model_parts.lengths.life_history",
    "population.lengths.observed": "model_parts.lengths.observed",
    "population.lengths.recruitment": "model_parts.lengths.recruitment_settings",
    "population.lengths.selectivity": "population.selectivity_at_length",
    "population.lengths.settings": "model_parts.lengths.settings",
    "population.lengths.simulator": "model_parts.lengths.simulator",
    "population.lengths.sources": "model_parts.lengths.sources",
    "population.plausibility": "model_parts.plausibility",
    "population.result_tables": "model_parts.result_tables",
    "population.settings.compositions": "settings.population.compositions",
    "population.settings.indices": "settings.population.indices",
    "population.settings.life_history": "settings.population.life_history",
    "population.settings.recruitment": "settings.population.recruitment",
    "population.settings.selectivity": "settings.population.selectivity",
}

# By the module as it is called now. A name that has left its module is `<module>:<name>`.
RENAMED = {
    "analyses.mse.management_procedures": {
        "Advised": "analyses.mse.estimation_model:Advised",
        "Assessor": "analyses.mse.estimation_model:EstimationModel",
        "rule_of": "harvest_control_rule",
    },
    "analyses.mse.operating_model": {"TrueStocks": "OperatingModel"},
    "analyses.mse.simulated_data": {"Records": "SimulatedData"},
    "analyses.projections": {"f_for": "analyses.forecast:f_for"},
    "analyses.review.warnings": {"Concern": "RankedWarning", "Settings": "Summary"},
    "data.observation_model": {"Gauge": "ObservationModel"},
    "models.catch_at_age.fitting.borrowed_selectivity": {
        "Lent": "BorrowedSelectivity",
        "lent_selectivity": "borrow_selectivity",
    },
    "models.catch_at_age.fitting.observation_models": {"gauges": "observation_models"},
    "models.catch_at_length.data.observed": {"LengthSamples": "Samples"},
    "models.catch_at_length.equations.gears": {
        "BUMPS": "KNOTS",
        "log_rising": "population.integrated.compositions:log_rising",
    },
    "models.catch_at_length.fitting.observation_models": {"gauges": "observation_models"},
    "models.length_sra.fitting.observation_models": {"gauges": "observation_models"},
    "pipeline.plans.mse": {"LoopPlan": "MsePlan"},
    "pipeline.stock_files": {"data_files": "pipeline.runs:data_files"},
    "population.densities": {
        "against": "LognormalPrior.penalty",
        "against_beta": "StretchedBetaPrior.penalty",
        "beta_prior": "StretchedBetaPrior.of",
        "log_prior": "LognormalPrior.of",
    },
    "settings.closed_loop": {"World": "OperatingModelSettings"},
}

# By module and class, as they are called now.
RENAMED_MEMBERS = {
    "protocol": {"Assessment": {"gauges": "observation_models"}},
    "analyses.fitted": {"Fitted": {"gauges": "observation_models"}},
    "data.observation_model": {
        "ObservationModel": {
            "reading": "per_fish",
            "level": "last_expected",
            "fish": "sample_size",
            "tilt": "shared_error",
            "values": "observe",
        }
    },
    "population.compositions": {"AgeCompositions": {"reading": "age_to_bin"}},
    "population.indices_at_age": {"IndexAtAge": {"reading": "age_to_bin"}},
    "population.selectivity_design": {"Design": {"given": "settings"}},
    "results.dataset": {"Dataset": {"lent": "source_fit"}},
    "settings.closed_loop": {"ClosedLoop": {"worlds": "operating_models"}},
    "settings.population.selectivity": {"SelectivitySettings": {"is_lent": "is_borrowed"}},
    "settings.stock": {"Stock": {"lender": "source_stock", "DOUBTED": "MISSPECIFICATION"}},
}

# A setting's earlier path in a stock file, and the name that its last part has now.
RENAMED_SETTINGS: dict[tuple[str, ...], str] = {("closed_loop", "worlds"): "operating_models"}

# Parameters that parameters.csv still lists under their first labels, which scripts may look for.
PARAMETER_LABELS = {
    "log_f_multiplier": "lift",
    "knot_deviation": "bump",
    "log_mean_length_sd": "log_tilt",
}


def earlier_keys(setting: str) -> list[str]:
    return [old_path[-1] for old_path, name in RENAMED_SETTINGS.items() if name == setting]
