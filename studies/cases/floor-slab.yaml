title: Floor slab on columns, with a stair opening
description: Reinforced concrete, uncracked, in newtons and metres.
geometry:
  polygon: [[0, 0], [18, 0], [18, 12], [0, 12]]
  holes:
    - polygon: [[13.5, 7], [16, 7], [16, 11], [13.5, 11]]
  size: 0.2
material: {E: 33e9, nu: 0.2, thickness: 0.26}
supports:
  - {name: gable wall, type: simple, line: [[0, 0], [0, 12]]}
  - {name: stair core, type: clamped, line: [[13.5, 7], [13.5, 11], [16, 11], [16, 7]]}
  - {name: B1, type: point, at: [6, 0.3]}
  - {name: B2, type: point, at: [6, 6]}
  - {name: B3, type: point, at: [6, 11.7]}
  - {name: C1, type: point, at: [12, 0.3]}
  - {name: C2, type: point, at: [12, 6]}
  - {name: D1, type: point, at: [17.7, 0.3]}
  - {name: D2, type: point, at: [17.7, 6]}
loads:
  - {name: own weight and finishes, type: pressure, value: 8e3}
  - {name: offices, type: pressure, value: 3e3}
  - {name: archive, type: pressure, value: 4.5e3, polygon: [[7, 1], [11, 1], [11, 5], [7, 5]]}
  - {name: facade, type: line, line: [[0, 0], [18, 0], [18, 12], [0, 12]], value: 4e3}
probes: [[3.5, 3], [9, 3], [9.5, 12]]
