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
    params:
        code=job_digest("retrospective"),
    script:
        "../scripts/retrospective.py"


rule compare_runs:
    input:
        lambda w: run_files(plan(w), with_base(plan(w), plan(w).sensitivity)),
    output:
        "results/{stock}/sensitivity.csv",
    log:
        "results/{stock}/logs/sensitivity.log",
    conda:
        ENVIRONMENT
    params:
        runs=lambda w: [
            [plan(w).folder(run.folder), run.label]
            for run in with_base(plan(w), plan(w).sensitivity)
        ],
        code=job_digest("sensitivity"),
    script:
        "../scripts/sensitivity.py"
