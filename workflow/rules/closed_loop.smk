@session.stopping_on_bad_input
def loop_plan(wildcards):
    loop = project.closed_loop(wildcards.stock)
    loop.chunks()  # refuses a model that has none
    return loop


def true_run(wildcards):
    return loop_plan(wildcards).true_run(wildcards.world)


def loop_chunks(wildcards):
    by_world = loop_plan(wildcards).chunks().values()
    return [file for world in by_world for files in world.values() for file in files]


@session.stopping_on_bad_input
def loop_documents(_):
    stocks = [stock for stock in default_plans() if stock.settings.has_future]
    for stock in stocks or default_plans():
        project.closed_loop(stock.name).chunks()
    return [file for each in stocks for file in (*closed_loop_files(each), *documents(each.name))]


rule simulate_management:
    input:
        data=lambda w: plan(w).data(),
        base="results/{stock}/runs/base/summary.json",
        lent=lambda w: plan(w).lent(),
        true_data=lambda w: plan(w).data(true_run(w)),
        true_base=lambda w: f"{plan(w).folder(true_run(w))}/summary.json",
        true_lent=lambda w: plan(w).lent(true_run(w)),
        earlier=lambda w: loop_plan(w).advice(w.world),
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
