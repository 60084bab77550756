rule figures:
    input:
        stock_results,
    output:
        directory("reports/{stock}/figures"),
    log:
        "results/{stock}/logs/figures.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        task=lambda w: presentation(
            w, "present", "figures", "simulated", "status", "references", "previous"
        ),
    script:
        "../scripts/job.py"


rule tables:
    input:
        stock_results,
    output:
        directory("reports/{stock}/tables"),
    log:
        "results/{stock}/logs/tables.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        task=lambda w: presentation(w, "present", "tables"),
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
        task=document_task,
    script:
        "../scripts/job.py"


rule render:
    input:
        rules.figures.output,
        document=rules.document.output.document,
    output:
        "reports/{stock}/report.{format,html|pdf|docx}",
    log:
        "results/{stock}/logs/render-{format}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        renderer=lambda _: renderer(),
        templates=template_checksums(lambda name: name.startswith("pandoc/")),
        task=job_task("render"),
    script:
        "../scripts/job.py"


rule index:
    input:
        lambda _: [file for each in default_plans() for file in documents(each.name)],
        status=default_results("status.json"),
    output:
        "reports/index.html",
    log:
        "results/logs/index.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        formats=project.settings.formats,
        templates=template_checksums(lambda name: name in ("index.html", "style.css")),
        task=job_task("index"),
    script:
        "../scripts/job.py"


use rule index as full_index with:
    input:
        lambda _: [file for name in listing("real_stocks") for file in documents(name)],
        study_documents(project.study_files),
        status=lambda _: [f"results/{name}/status.json" for name in listing("real_stocks")],
    output:
        "reports/everything.html",
    log:
        "results/logs/everything.log",
    params:
        studies=lambda _: {
            name: study({"study": name}).settings.name for name in project.study_files
        },
