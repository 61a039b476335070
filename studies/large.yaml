title: A million unknowns
description: >
  The default method up to a million unknowns. The huge penalty locks it, and shows what
  round-off does to the finest meshes.
problem: sinusoidal
meshes: {family: unstructured, levels: [118, 236, 472, 944]}
methods: [lsfq]
beta: [auto, 1e6]
expect:
  - {beta: auto, l2: [1.7, 2.3], energy: [0.85, 1.15]}
