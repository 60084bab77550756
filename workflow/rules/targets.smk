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


# Each stock and study is a target too, unless a rule already has its name. Of equal names, the
# later here wins.
named_targets = {
    "draft": drafts,
    "everything": ["reports/index.html", "reports/everything.html"],
    **{name: study_documents([name]) for name in project.study_files},
    **{name: documents(name) for name in project.stock_files},
}
for target_name in named_targets.keys() - {"all", *rule_names(workflow)}:

    rule:
        name:
            target_name
        input:
            named_targets[target_name],
