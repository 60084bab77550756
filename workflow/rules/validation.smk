rule validate_simulated:
    input:
        session.provenance_marker(),
    output:
        table="results/validation/simulated/{estimator}/{first}-{last}.csv",
    log:
        "results/validation/logs/simulated-{estimator}-{first}-{last}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=120,
    params:
        task=task(lambda w: validation_plan.simulated_task(w.estimator, replicates(w), SEED)),
    script:
        "../scripts/job.py"


use rule validate_simulated as validate_real with:
    output:
        folder=directory("results/validation/stocks/{real,[^/]+}/{estimator}"),
    log:
        "results/validation/logs/{real}/{estimator}.log",
    priority: 1
    params:
        task=task(lambda w: validation_plan.real_task(w.estimator, w.real, SEED)),


use rule validate_simulated as validate_trials with:
    output:
        table="results/validation/{trials,test-bed|wrongly-told}/{real,[^/]+}/{estimator}.csv",
    log:
        "results/validation/logs/{real}/{trials}-{estimator}.log",
    params:
        task=task(lambda w: validation_plan.trials_task(w.trials, w.estimator, w.real, SEED)),


rule validation_document:
    input:
        session.stopping_on_bad_input(lambda _: validation_plan.results()),
    output:
        document="reports/validation/report.qmd",
        bibliography="reports/validation/references.bib",
        figures=directory("reports/validation/figures"),
        tables=directory("reports/validation/tables"),
    log:
        "results/validation/logs/document.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task=task(validation_document_task),
    script:
        "../scripts/job.py"


use rule render as render_validation with:
    input:
        rules.validation_document.output.figures,
        document=rules.validation_document.output.document,
    output:
        report="reports/validation/report.{format,html|pdf|docx}",
    log:
        "results/validation/logs/render-{format}.log",


rule validation:
    input:
        documents("validation"),
