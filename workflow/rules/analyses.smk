rule compare_peels:
    input:
        runs=lambda w: run_files(plan(w), [plan(w).base, *plan(w).peels]),
    output:
        summary="results/{stock}/retrospective.json",
        series="results/{stock}/retrospective.csv",
    log:
        "results/{stock}/logs/retrospective.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda _: Task(code=job_code("retrospective"))),
    script:
        "../scripts/job.py"


rule compare_runs:
    input:
        lambda w: run_files(plan(w), [plan(w).base, *plan(w).sensitivity]),
    output:
        table="results/{stock}/sensitivity.csv",
    log:
        "results/{stock}/logs/sensitivity.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: plan(w).sensitivity_task()),
    script:
        "../scripts/job.py"


rule analyse:
    input:
        data=lambda w: plan(w).data(),
        base="results/{stock}/runs/base/summary.json",
        earlier=earlier_analyses,
        peels=lambda w: run_files(plan(w), plan(w).peels if w.analysis == "hindcast" else []),
        source_fit=lambda w: plan(w).source_summary(),
    output:
        folder=directory("results/{stock}/{analysis}"),
    log:
        "results/{stock}/logs/{analysis}.log",
    priority: analysis_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=120,
    params:
        task=task(lambda w: plan(w).analysis_task(w.analysis, SEED)),
    script:
        "../scripts/job.py"


rule read_references:
    input:
        session.provenance_marker(),
    output:
        folder=directory("results/{stock}/references"),
    log:
        "results/{stock}/logs/references.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: plan(w).references_task()),
    script:
        "../scripts/job.py"


rule diagnose:
    input:
        lambda w: analysis_folders(plan(w), lambda name: name not in UNDIAGNOSED),
        "results/{stock}/runs/base/summary.json",
        "results/{stock}/retrospective.json",
    output:
        diagnostics="results/{stock}/diagnostics.csv",
        verdict="results/{stock}/verdict.json",
    log:
        "results/{stock}/logs/diagnostics.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: plan(w).diagnose_task()),
    script:
        "../scripts/job.py"
