"""Meshes and solves. A job is a batch, named by a hash of all that decides its result.

On a cluster, a batch of meshes and the solves on it are submitted as one job.
"""


rule mesh:
    input:
        code=code.MESH,
    output:
        "work/meshes/{key}.npz",
    log:
        "work/logs/mesh-{key}.log",
    group:
        "batch"
    conda:
        "environment.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards: PLAN.meshes[wildcards.key].megabytes,
        runtime=15,
    params:
        job=JOB,
        study=lambda wildcards: PLAN.meshes[wildcards.key].study.source,
    shell:
        "{params.job:q} mesh {params.study:q} {wildcards.key} {output} &> {log}"


rule solve:
    input:
        meshes=lambda wildcards: f"work/meshes/{PLAN.solves[wildcards.key].meshes.key}.npz",
        code=code.SOLVE,
    output:
        "work/solves/{key}.json",
    log:
        "work/logs/solve-{key}.log",
    group:
        "batch"
    conda:
        "environment.yaml"
    threads: lambda wildcards: PLAN.solves[wildcards.key].threads
    resources:
        mem_mb=lambda wildcards: PLAN.solves[wildcards.key].megabytes,
        real_cores=lambda _, threads: threads,
        runtime=lambda wildcards: PLAN.solves[wildcards.key].minutes,
    params:
        job=JOB,
        study=lambda wildcards: PLAN.solves[wildcards.key].meshes.study.source,
    shell:
        "{params.job:q} solve {params.study:q} {wildcards.key} {input.meshes} {output} &> {log}"
