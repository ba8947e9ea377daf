# A collection of tables builds them and the reports. Each file in config/studies is one.


rule all:
    default_target: True
    # The paper's tables and Chapters 10 and 12, or the tables of --config study=FILE.
    input:
        lambda wildcards: plan.collection_inputs("all"),


for collection in plan.collections:
    if collection != "all":

        rule:
            name:
                collection
            input:
                lambda wildcards, name=collection: plan.collection_inputs(name),


rule unknown_target:
    # Answers a misspelt target with the nearest one.
    input:
        lambda wildcards: plan.refuse(wildcards.target),
    output:
        "{target,[^/]+}",
