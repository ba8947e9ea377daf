# A collection of tables builds them and the reports. Each file in config/studies is one.

for collection in plan.collections:
    if collection != "all":

        rule:
            name:
                collection
            input:
                lambda wildcards, name=collection: plan.collection_inputs(name),


# Answers a misspelt target with the nearest one. In a module it would claim its user's files.
if not plan.is_module:

    rule unknown_target:
        input:
            lambda wildcards: plan.refuse(wildcards.target),
        output:
            "{target,[^/]+}",
