format: 1
title: Mixed edges on a trapezium
problem:
  exact: "exp(x) * sin(2*y)"
  D: 1
  nu: 0.3
  geometry: {polygon: [[0, 0], [1, 0], [0.8, 1], [0, 1]]}
  edges: {left: clamped, bottom: simple, rest: free}
meshes: {family: unstructured, levels: [4, 8, 16]}
methods: [lsfq, morley]
beta: [100, auto]
expect:
  - {beta: auto, l2: [1.6, 2.4], energy: [0.85, 1.15]}
