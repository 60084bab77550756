# Catchbook: from fisheries data to stock assessment documents.


# First, so that even a fault in the configuration ends with the documents that it leaves stale.
include: "workflow/rules/build.smk"


configfile: "config/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/analyses.smk"
include: "workflow/rules/bridge.smk"
include: "workflow/rules/closed_loop.smk"
include: "workflow/rules/documents.smk"
include: "workflow/rules/studies.smk"


if HAS_VALIDATION:

    include: "workflow/rules/validation.smk"


include: "workflow/rules/targets.smk"


rule all:
    default_target: True
    input:
        "reports/index.html",
