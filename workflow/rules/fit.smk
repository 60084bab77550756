rule fit:
    input:
        data=lambda w: plan(w).data(w.run),
        length_key=lambda w: plan(w).length_key(w.run),
        base=base_estimates,
        compiled_by=lambda w: plan(w).compiled_by(w.run),
        source_fit=lambda w: plan(w).source_summary(w.run),
    output:
        [f"{RUN}/{table}.csv" for table in RUN_TABLES],
        summary=f"{RUN}/summary.json",
        settings=f"{RUN}/settings.json",
    log:
        "results/{stock}/logs/fit/{run}.log",
    priority: run_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        task=task(lambda w: plan(w).fit_task(w.run, SEED)),
    script:
        "../scripts/job.py"
