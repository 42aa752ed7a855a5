# A strutted cut in stiff clay beside a masonry building, over an aquifer.
# It gives each stage's movements and forces, the settlement trough, and the chance that the building is damaged.
# Damage is a matter of service, for which a β of 1.5 is usual; the other limits are on strength.
name: city-cut
site:
  water_depth: {dist: normal, mean: 3, std: 0.4}
  layers:
    - {name: fill, soil: sand, bottom: 3, unit_weight: 18, phi: 31, modulus: 20000}
    - name: clay
      soil: clay
      bottom: 22
      unit_weight: 19
      su: {dist: lognormal, mean: 110, cov: 0.15}
      modulus: {dist: lognormal, mean: 90000, cov: 0.25}
    - {name: gravel, soil: gravel, bottom: 35, unit_weight: 21, phi: 38, modulus: 150000}
excavation:
  depth: 10
  aquifer: {top: 22, water_depth: {dist: normal, mean: 4, std: 0.7}}
  stages:
    - {dig: 2, install: 1}
    - {dig: 6, install: 2}
    - {dig: 10}
wall:
  embedment: 7
  EI: 1.1e6
  supports:
    - {depth: 1.5, spacing: 5, stiffness: 250000, prestress: 500, warming: 20, length: 12}
    - {depth: 5.5, spacing: 5, stiffness: 350000, prestress: 900, warming: 20, length: 12}
neighbour: {distance: 4, length: 16, height: 10}
load:
  surcharge: 10
  strips: [{pressure: 40, distance: 4, width: 16}]
methods: [{use: wall.continuum, existing_loads: true}, heave.uplift]
limits:
  damage: tensile_strain < 0.0015
  strut: support_force_2 < 3500 kN
  bending: max_moment < 900 kN·m/m
  uplift: heave.uplift.safety_factor > 1
sampling: {samples: 2048}
