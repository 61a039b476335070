"""From each study's solves to its tables, figures and report.

Users' results are marked `update`, so that Snakemake does not delete them before a job that may then fail.
Each step also leaves a stamp in work/: results that came with a clone have none, and are recomputed.
"""

for target in PLAN.targets.values():

    rule:
        name:
            target.name
        input:
            lambda _, name=target.name: PLAN.wanted(name),

    if target.study:

        rule:
            name:
                f"tables_{target.name}"
            localrule: True
            input:
                solves=target.solves,
                code=code.TABLES,
            output:
                [update(table) for table in target.tables],
                stamp=target.stamp("tables"),
            log:
                f"work/logs/tables-{target.name}.log",
            conda:
                "environment.yaml"
            params:
                job=JOB,
                arguments=lambda _, target=target: [target.source, target.results],
            shell:
                "{params.job:q} tables --stamp {output.stamp:q} {params.arguments:q} {input.solves} &> {log:q}"

    for drawing in target.drawings:

        rule:
            name:
                f"figures_{target.name}_{drawing.kind}"
            localrule: True
            input:
                data=drawing.needs,
                code=code.PLOTS,
            output:
                [update(file) for file in drawing.files],
                stamp=target.stamp(drawing.kind),
            log:
                f"work/logs/figures-{target.name}-{drawing.kind}.log",
            conda:
                "environment.yaml"
            resources:
                real_cores=1,
            params:
                job=JOB,
                arguments=lambda _, drawing=drawing: drawing.arguments,
            shell:
                "{params.job:q} figures --stamp {output.stamp:q} {params.arguments:q} &> {log:q}"

    rule:
        name:
            f"report_{target.name}"
        localrule: True
        input:
            shown=target.shown,
            stamps=target.stamps,
            code=code.REPORT,
        output:
            page=update(target.report),
            stamp=target.stamp("report"),
        log:
            f"work/logs/report-{target.name}.log",
        conda:
            "environment.yaml"
        params:
            job=JOB,
            source=lambda _, target=target: target.source,
        shell:
            "{params.job:q} report --stamp {output.stamp:q} {output.page:q} {params.source:q} {input.shown:q} &> {log:q}"

    if target.verdicts:

        rule:
            name:
                f"check_{target.name}"
            localrule: True
            input:
                verdicts=target.verdicts,
                after=target.stamp("report"),
            output:
                stamp=target.stamp("check"),
            log:
                f"work/logs/check-{target.name}.log",
            conda:
                "environment.yaml"
            params:
                job=JOB,
            shell:
                "{params.job:q} check --stamp {output.stamp:q} {input.verdicts:q} 2>&1 | tee {log:q}"
