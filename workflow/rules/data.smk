rule retrieve:
    input:
        session.provenance_marker(),
    output:
        sources=f"{RUN}/sources.json",
    log:
        "results/{stock}/logs/retrieve/{run}.log",
    priority: run_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: plan(w).retrieve_task(w.run)),
    script:
        "../scripts/job.py"


rule clean:
    input:
        sources=rules.retrieve.output.sources,
    output:
        data=directory(f"{RUN}/data"),
    log:
        "results/{stock}/logs/clean/{run}.log",
    priority: run_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=3000,
        runtime=15,
    params:
        task=task(lambda w: plan(w).clean_task(w.run)),
    script:
        "../scripts/job.py"


rule length_key:
    input:
        data=lambda w: plan(w).data(w.run),
    output:
        table=f"{RUN}/length_at_age.csv",
    log:
        "results/{stock}/logs/length_key/{run}.log",
    priority: run_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: plan(w).length_key_task(w.run)),
    script:
        "../scripts/job.py"
