# The cap that time_openseespy_cap.py solves.
name: cap
site:
  water_depth: 0
  water_unit_weight: 10
  layers:
    - {name: clay, soil: clay, bottom: 6, unit_weight: 18, su: {dist: lognormal, mean: 40, cov: 0.2}, eps50: 0.01, curve: api_clay}
    - {name: sand, soil: sand, bottom: 25, unit_weight: 20, phi: {dist: normal, mean: 35, std: 2}, k: 22000}
pile: {diameter: 0.61, wall: 0.0127, E: 200 GPa, length: 20, head: fixed}
group: {rows: 3, columns: 3, spacing: 1.83}
load:
  horizontal: {dist: lognormal, mean: 1200, cov: 0.2}
  vertical: 3000
  moment: 2000
methods: [{use: group.cap, multipliers: [0.8, 0.4, 0.3], axial_stiffness: 200000}]
