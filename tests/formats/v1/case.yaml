format: 1
title: Half of a slab with an opening
geometry:
  polygon: [[0, 0], [6, 0], [6, 4], [0, 4]]
  holes:
    - circle: {center: [4.5, 2.5], radius: 0.5}
  size: 0.1
material: {E: 30e9, nu: 0.2, thickness: 0.2}
supports:
  - {type: clamped, line: [[0, 0], [6, 0]]}
  - {type: symmetry, line: [[0, 0], [0, 4]]}
  - {type: simple, line: [[2, 1], [2, 4]], name: inner wall}
  - {type: point, at: [6, 4]}
loads:
  - {type: pressure, value: "5e3 * (1 - y / 8)"}
  - {type: pressure, value: 2e3, polygon: [[3, 0], [6, 0], [6, 1], [3, 1]]}
  - {type: line, value: 500, group: hole1}
  - {type: point, value: 1e4, at: [3, 3]}
probes: [[3, 2]]
method: lsfq
beta: auto
