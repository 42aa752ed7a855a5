name: monopile
site:
  water_depth: -20
  layers:
    - {name: sand, soil: sand, bottom: 60, unit_weight: 20, phi: {dist: normal, mean: 36, std: 2}, dr: {dist: normal, mean: 60, std: 6}}
pile: {diameter: 6, wall: 0.07, E: 210 GPa, length: 30, stickup: 25}
load:
  horizontal: {dist: gumbel, mean: 5 MN, cov: 0.15}
  cycles: 100000
methods: [lateral.leblanc]
