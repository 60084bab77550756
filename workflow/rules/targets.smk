rule retrospective:
    input:
        default_results("retrospective.json"),


rule sensitivity:
    input:
        default_results("sensitivity.csv"),


# Each stock is a target too, unless a rule already has its name.
for stock_name in project.stock_files.keys() - {"all", *(each.name for each in workflow.rules)}:

    rule:
        name:
            stock_name
        input:
            documents(stock_name),
