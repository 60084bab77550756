rule retrospective:
    input:
        default_results("retrospective.json"),


rule sensitivity:
    input:
        default_results("sensitivity.csv"),
