rule simulate_and_fit:
    input:
        session.provenance_marker(),
        basis=lambda w: study(w).basis,
    output:
        folder=directory(f"{STUDY}/chunks/{{estimator}}/{{first}}-{{last}}"),
    log:
        f"{STUDY}/logs/{{estimator}}-{{first}}-{{last}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=120,
    params:
        task=task(lambda w: study(w).chunk_task(w.estimator, replicates(w), SEED)),
    script:
        "../scripts/job.py"


rule gather_study:
    input:
        chunks=lambda w: study(w).chunk_folders,
    output:
        errors=f"{STUDY}/errors.csv",
        summary=f"{STUDY}/summary.csv",
        selectivity=f"{STUDY}/selectivity.csv",
        statistics=f"{STUDY}/statistics.csv",
        choice=f"{STUDY}/choice.csv",
    log:
        f"{STUDY}/logs/gather.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    params:
        task=task(lambda _: Task(code=job_code("study.gather"))),
    script:
        "../scripts/job.py"


use rule figures as study_figures with:
    input:
        rules.gather_study.output,
    output:
        folder=directory("reports/simulation/{study}/figures"),
    log:
        f"{STUDY}/logs/figures.log",
    params:
        task=task(lambda w: document_tasks.study_presentation(study(w), "study_figures")),


use rule tables as study_tables with:
    input:
        rules.gather_study.output,
    output:
        folder=directory("reports/simulation/{study}/tables"),
    log:
        f"{STUDY}/logs/tables.log",
    params:
        task=task(lambda w: document_tasks.study_presentation(study(w), "study_tables")),


rule study_document:
    input:
        rules.gather_study.output,
        rules.study_figures.output,
        rules.study_tables.output,
    output:
        document="reports/simulation/{study}/report.qmd",
        bibliography="reports/simulation/{study}/references.bib",
    log:
        f"{STUDY}/logs/document.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=task(lambda w: document_tasks.study_document(study(w), project.settings)),
    script:
        "../scripts/job.py"


use rule render as render_study with:
    input:
        rules.study_figures.output,
        document=rules.study_document.output.document,
    output:
        report="reports/simulation/{study}/report.{format,html|pdf|docx}",
    log:
        f"{STUDY}/logs/render-{{format}}.log",
