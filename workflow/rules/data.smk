rule retrieve:
    input:
        session.provenance_marker(),
    output:
        f"{RUN}/sources.json",
    log:
        "results/{stock}/logs/retrieve/{run}.log",
    priority: base_first
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=lambda w: plan(w).retrieval_task(w.run),
    script:
        "../scripts/job.py"


rule clean:
    input:
        rules.retrieve.output,
    output:
        directory(f"{RUN}/data"),
    log:
        "results/{stock}/logs/clean/{run}.log",
    priority: base_first
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=3000,
        runtime=15,
    params:
        task=lambda w: plan(w).job("clean", "cleaning", w.run, "data"),
    script:
        "../scripts/job.py"


rule length_key:
    input:
        data=lambda w: plan(w).data(w.run),
    output:
        f"{RUN}/length_at_age.csv",
    log:
        "results/{stock}/logs/length_key/{run}.log",
    priority: base_first
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=lambda w: plan(w).job("length_key", "length_key", w.run, "data"),
    script:
        "../scripts/job.py"
