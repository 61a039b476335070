title: A million unknowns
description: >
  The default method up to a million unknowns. At beta = 1e6 the matrix is too ill-conditioned for
  double precision on the finest meshes, and the rows say so.
problem: sinusoidal
meshes: {family: unstructured, levels: [118, 236, 472, 944]}
methods: [lsfq]
beta: [auto, 1e6]
expect:
  - {beta: auto, l2: [1.7, 2.3], energy: [0.85, 1.15]}
