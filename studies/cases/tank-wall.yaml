title: Half of a tank wall under water pressure
description: In newtons and metres. The wall is 8 wide and 4 high, built in at its base and sides, and free on top.
geometry: {polygon: [[0, 0], [4, 0], [4, 4], [0, 4]], size: 0.06}
material: {E: 30e9, nu: 0.2, thickness: 0.3}
supports:
  - {name: base, type: clamped, line: [[0, 0], [4, 0]]}
  - {name: side, type: clamped, line: [[0, 0], [0, 4]]}
  - {type: symmetry, line: [[4, 0], [4, 4]]}
loads:
  - {name: water to 3.5, type: pressure, value: "9810 * max(3.5 - y, 0)"}
probes: [[4, 4], [4, 0]]
