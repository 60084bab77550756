rule compare_peels:
    input:
        lambda w: run_files(plan(w), with_base(plan(w), plan(w).peels)),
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
        task=job_task("retrospective"),
    script:
        "../scripts/job.py"


rule compare_runs:
    input:
        lambda w: run_files(plan(w), with_base(plan(w), plan(w).sensitivity)),
    output:
        "results/{stock}/sensitivity.csv",
    log:
        "results/{stock}/logs/sensitivity.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        runs=lambda w: [
            [plan(w).folder(run.folder), run.label]
            for run in with_base(plan(w), plan(w).sensitivity)
        ],
        task=job_task("sensitivity"),
    script:
        "../scripts/job.py"


rule analyse:
    input:
        data=lambda w: plan(w).data(),
        base="results/{stock}/runs/base/summary.json",
        earlier=earlier_analyses,
        peels=lambda w: run_files(plan(w), plan(w).peels if w.analysis == "hindcast" else []),
        lent=lambda w: plan(w).lent(),
    output:
        directory("results/{stock}/{analysis}"),
    log:
        "results/{stock}/logs/{analysis}.log",
    # Sampling is the longest job, and two more wait for the ensemble, so neither should be last.
    priority: lambda w: 1 if w.analysis in ("posterior", "ensemble") else 0
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=120,
    params:
        task=analysis_task,
    script:
        "../scripts/job.py"


rule read_references:
    input:
        session.provenance_marker(),
    output:
        directory("results/{stock}/references"),
    log:
        "results/{stock}/logs/references.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=lambda w: plan(w).references_task(),
    script:
        "../scripts/job.py"


rule diagnose:
    input:
        lambda w: analysis_folders(
            plan(w), lambda name: name != "projections" and name in [*ANALYSES, "advice"]
        ),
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
        task=lambda w: plan(w).presentation(
            "diagnostics", None, "thresholds", "retrospective", "status", "overrule"
        ),
    script:
        "../scripts/job.py"
