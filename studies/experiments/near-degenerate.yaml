title: Near-degenerate patches
description: >
  In one patch of every sixteen, four nodes approach a straight line. fq, made to accept any patch,
  is compared with lsfq, which extends a patch once its reciprocal condition number falls below 0.01.
problem: sinusoidal
level: 32
offsets: [0.3, 0.2, 0.1, 0.05, 0.03, 0.02, 1e-2, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9]
