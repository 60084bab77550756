rule simulate_management:
    input:
        data=lambda w: plan(w).data(),
        base="results/{stock}/runs/base/summary.json",
        source_fit=lambda w: plan(w).source_summary(),
        true_data=lambda w: plan(w).data(true_run(w)),
        true_base=lambda w: f"{plan(w).folder(true_run(w))}/summary.json",
        true_source_fit=lambda w: plan(w).source_summary(true_run(w)),
        earlier=lambda w: [f"results/{w.stock}/{name}" for name in mse_plan(w).advice_analyses()],
    output:
        years="results/{stock}/closed_loop/chunks/{operating_model}/{procedure}/{first}-{last}.csv",
    log:
        "results/{stock}/logs/closed_loop/{operating_model}/{procedure}-{first}-{last}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        task=task(lambda w: mse_plan(w).chunk_task(w.operating_model, w.procedure, replicates(w))),
    script:
        "../scripts/job.py"


rule compare_procedures:
    input:
        mse_chunks,
    output:
        performance="results/{stock}/closed_loop/performance.csv",
        trajectories="results/{stock}/closed_loop/trajectories.csv",
        summary="results/{stock}/closed_loop/summary.json",
    log:
        "results/{stock}/logs/closed_loop.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: mse_plan(w).gather_task()),
    script:
        "../scripts/job.py"


rule closed_loop:
    input:
        mse_documents,
