rule fit:
    input:
        data=lambda w: plan(w).data(w.run),
        length_key=lambda w: plan(w).length_key(w.run),
        base=base_estimates,
        lent=lambda w: plan(w).lent(w.run),
    output:
        [f"{RUN}/{table}.csv" for table in RUN_TABLES],
        summary=f"{RUN}/summary.json",
        settings=f"{RUN}/settings.json",
    log:
        "results/{stock}/logs/fit/{run}.log",
    priority: base_first
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        task=lambda w: plan(w).fit_task(w.run, project.settings.seed),
    script:
        "../scripts/job.py"
