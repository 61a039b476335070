title: Perforated steel cover, bolted round its rim
description: In newtons and millimetres. The holes are free, and carry no pressure.
geometry:
  circle: {center: [0, 0], radius: 300}
  holes:
    - circle: {center: [0, 0], radius: 50}
    - circle: {center: [170, 0], radius: 35}
    - circle: {center: [85, 147.224], radius: 35}
    - circle: {center: [-85, 147.224], radius: 35}
    - circle: {center: [-170, 0], radius: 35}
    - circle: {center: [-85, -147.224], radius: 35}
    - circle: {center: [85, -147.224], radius: 35}
  size: 6
material: {E: 210e3, nu: 0.3, thickness: 12}
supports:
  - {type: clamped, group: outline}
loads:
  - {type: pressure, value: 0.2}
probes: [[50, 0], [300, 0]]
