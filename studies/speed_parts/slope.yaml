# The first ACADS slope (Giam and Donald 1989), with its strength made uncertain.
site:
  layers:
    - soil: silt
      bottom: 20
      unit_weight: 20
      cohesion: {dist: lognormal, mean: 3, cov: 0.3}
      phi: {dist: lognormal, mean: 19.6, cov: 0.1}
slope: {surface: [[-30, 10], [0, 10], [20, 0], [50, 0]]}
methods: [slope.bishop]
