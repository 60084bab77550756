rule retrospective:
    input:
        default_results("retrospective.json"),


rule sensitivity:
    input:
        default_results("sensitivity.csv"),


# With no study configured, asking for the paper's gives a message that says how to add one.
rule simulation:
    input:
        [documents(f"simulation/{name}") for name in project.study_files or ["length-sra"]],


rule diagnostics:
    input:
        default_results("diagnostics.csv"),


for analysis_name in ANALYSES:

    rule:
        name:
            analysis_name
        input:
            default_analysis(analysis_name),


# Each stock is a target too, unless a rule already has its name.
for stock_name in project.stock_files.keys() - {"all", *(each.name for each in workflow.rules)}:

    rule:
        name:
            stock_name
        input:
            documents(stock_name),
