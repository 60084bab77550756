rule bridge_step:
    input:
        old=lambda w: bridge_plan(w).old.data(),
        new=lambda w: plan(w).data(),
        source_fit=lambda w: bridge_plan(w).source_summary(w.step),
    output:
        folder=directory("results/{stock}/bridge/runs/{step}"),
    log:
        "results/{stock}/logs/bridge/{step}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        task=task(lambda w: bridge_plan(w).tasks[w.step]),
    script:
        "../scripts/job.py"


rule compare_steps:
    input:
        old=lambda w: bridge_plan(w).old.data(),
        new=lambda w: plan(w).data(),
        steps=lambda w: bridge_plan(w).folders,
    output:
        steps="results/{stock}/bridge/steps.csv",
        series="results/{stock}/bridge/series.csv",
        revisions="results/{stock}/bridge/revisions.csv",
    log:
        "results/{stock}/logs/bridge.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: bridge_plan(w).gather_task()),
    script:
        "../scripts/job.py"


rule bridge:
    input:
        lambda _: [file for stock in default_plans() for file in bridge_files(stock)],
