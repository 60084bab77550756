rule figures:
    input:
        stock_results,
    output:
        folder=directory("reports/{stock}/figures"),
    log:
        "results/{stock}/logs/figures.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        task=task(lambda w: presentation(w, "figures")),
    script:
        "../scripts/job.py"


rule tables:
    input:
        stock_results,
    output:
        folder=directory("reports/{stock}/tables"),
    log:
        "results/{stock}/logs/tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: presentation(w, "tables")),
    script:
        "../scripts/job.py"


rule document:
    input:
        stock_results,
        rules.figures.output,
        rules.tables.output,
    output:
        document="reports/{stock}/report.qmd",
        bibliography="reports/{stock}/references.bib",
        images=directory("reports/{stock}/images"),
        status="results/{stock}/status.json",
        standard_graphs="results/{stock}/standard_graphs.csv",
        provenance="results/{stock}/provenance.json",
    log:
        "results/{stock}/logs/document.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(document_task),
    script:
        "../scripts/job.py"


rule render:
    input:
        rules.figures.output,
        document=rules.document.output.document,
    output:
        report="reports/{stock}/report.{format,html|pdf|docx}",
    log:
        "results/{stock}/logs/render-{format}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        task=task(lambda _: document_tasks.rendering(project.settings)),
    script:
        "../scripts/job.py"


rule write_draft:
    input:
        draft_results,
    output:
        document=f"{DRAFT}/draft.qmd",
        bibliography=f"{DRAFT}/references.bib",
        figures=directory(f"{DRAFT}/figures"),
        tables=directory(f"{DRAFT}/tables"),
    log:
        "results/{stock}/logs/draft.log",
    priority: FIRST
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task=task(lambda w: document_tasks.stock_draft(plan(w), project.settings)),
    script:
        "../scripts/job.py"


use rule render as render_draft with:
    input:
        rules.write_draft.output.figures,
        document=rules.write_draft.output.document,
    output:
        report="reports/{stock}/draft.{format,html|pdf|docx}",
    log:
        "results/{stock}/logs/draft-{format}.log",
    priority: FIRST


rule index:
    input:
        lambda _: [file for each in default_plans() for file in documents(each.name)],
        status=default_results("status.json"),
    output:
        page="reports/index.html",
    log:
        "results/logs/index.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda _: document_tasks.overview(project.settings, study_titles={})),
    script:
        "../scripts/job.py"


use rule index as full_index with:
    input:
        lambda _: [file for name in listing("real_stocks") for file in documents(name)],
        study_documents(project.study_files),
        status=lambda _: [f"results/{name}/status.json" for name in listing("real_stocks")],
    output:
        page="reports/everything.html",
    log:
        "results/logs/everything.log",
    params:
        task=task(lambda _: document_tasks.overview(project.settings, study_titles())),
