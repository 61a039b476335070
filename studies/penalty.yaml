title: The size of the penalty
description: >
  Error against beta, from below the stability limit to 1e6. The failed solves are the point:
  they bracket the limit.
problem: sinusoidal
meshes: {family: unstructured, levels: [16, 32, 64]}
methods: [fq, cgdg, cgdg-p1, nodal-dg]
beta: [0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 100, 300, 1e3, 1e4, 1e5, 1e6, auto]
expect:
  - {beta: auto, l2: [1.7, 2.3], energy: [0.85, 1.15]}
