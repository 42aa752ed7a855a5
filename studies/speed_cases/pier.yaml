# One design of the worked pier, in its earthquake: cracking concrete, a buried cap, and ground that liquefies and spreads.
name: pier
site:
  water_depth: -4
  triggering_error: {dist: normal, mean: 0, std: 1}
  layers:
    - {name: crust, soil: clay, bottom: 3, unit_weight: 18, su: {dist: lognormal, mean: 35, cov: 0.25}}
    - {name: loose, soil: sand, bottom: 7.5, unit_weight: 19, phi: 31, spt_n60: {dist: lognormal, mean: 11, cov: 0.25}, fines: 12}
    - {name: clay, soil: clay, bottom: 16, unit_weight: 19.5, su: {dist: lognormal, mean: 90, cov: 0.2}, mv: 0.00008}
    - {name: dense, soil: sand, bottom: 80, unit_weight: 20.5, phi: 38, spt_n60: 45, modulus: {dist: lognormal, mean: 90 MPa, cov: 0.3}}
pile:
  diameter: 1.2
  length: 36
  installation: bored
  head: fixed
  E: 33 GPa
  reinforcement: 0.02
  cover: 100 mm
  concrete_strength: {dist: lognormal, mean: 38 MPa, cov: 0.12}
group: {rows: 3, columns: 3, spacing: 3.6}
cap: {width: 9.6, thickness: 2.5, depth: 2.5}
load:
  vertical: {dist: normal, mean: 22 MN, cov: 0.08}
  pga: {dist: lognormal, mean: 0.22, cov: 0.3}
  magnitude: 7
  horizontal: load.pga * 10 MN
  moment: load.horizontal * 20 m
  spread: {gradient: 0.2, scale: {dist: lognormal, mean: 0.5, cov: 0.45}}
methods:
  - {use: group.cap, table: aashto, liquefaction: true}
  - liquefaction.boulanger_idriss
  - axial.equivalent_raft
