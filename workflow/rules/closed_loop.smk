rule simulate_management:
    input:
        data=lambda w: plan(w).data(),
        base="results/{stock}/runs/base/summary.json",
        lent=lambda w: plan(w).lent(),
        true_data=lambda w: plan(w).data(true_run(w)),
        true_base=lambda w: f"{plan(w).folder(true_run(w))}/summary.json",
        true_lent=lambda w: plan(w).lent(true_run(w)),
        earlier=lambda w: loop_plan(w).advice(),
    output:
        "results/{stock}/closed_loop/chunks/{world}/{procedure}/{first}-{last}.csv",
    log:
        "results/{stock}/logs/closed_loop/{world}/{procedure}-{first}-{last}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        task=lambda w: loop_plan(w).chunk_task(w.world, w.procedure),
    script:
        "../scripts/job.py"


rule compare_procedures:
    input:
        loop_chunks,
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
        task=lambda w: loop_plan(w).gather_task(),
    script:
        "../scripts/job.py"


rule closed_loop:
    input:
        loop_documents,
