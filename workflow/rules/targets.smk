# A collection of tables builds them and the reports. Each file in config/studies is one.

for collection in plan.collections:
    if collection != "all":

        rule:
            name:
                collection
            input:
                lambda wildcards, name=collection: plan.collection_inputs(name),


# Answers a misspelt target with the nearest one.
rule unknown_target:
    input:
        lambda wildcards: plan.refuse(wildcards.target),
    output:
        "{target,[^/]+}",
