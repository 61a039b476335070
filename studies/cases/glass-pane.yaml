title: Glass pane on four point fixings, under wind
description: In newtons and millimetres, so the wind's 1 kPa is 0.001 and stresses come in MPa.
geometry: {polygon: [[0, 0], [1800, 0], [1800, 1200], [0, 1200]], size: 20}
material: {E: 70e3, nu: 0.23, thickness: 15}
supports:
  - {type: point, at: [100, 100]}
  - {type: point, at: [1700, 100]}
  - {type: point, at: [1700, 1100]}
  - {type: point, at: [100, 1100]}
loads:
  - {name: wind, type: pressure, value: 0.001}
probes: [[900, 600], [900, 0]]
