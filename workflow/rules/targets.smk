rule retrospective:
    input:
        default_results("retrospective.json"),


rule sensitivity:
    input:
        default_results("sensitivity.csv"),


rule simulation:
    input:
        lambda _: study_documents(listing("usual_studies")),


rule diagnostics:
    input:
        default_results("diagnostics.csv"),


for analysis_name in ANALYSES:

    rule:
        name:
            analysis_name
        input:
            default_analysis(analysis_name),


def add_target(target, files):
    """Unless a rule already has that name."""
    if target != "all" and not workflow.is_rule(target):

        rule:
            name:
                target
            input:
                files,


for stock_name in project.stock_files:
    add_target(stock_name, documents(stock_name))
for study_name in project.study_files:
    add_target(study_name, study_documents([study_name]))
add_target("everything", ["reports/index.html", "reports/everything.html"])
