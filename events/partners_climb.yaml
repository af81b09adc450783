format: 1
about: For frcbot. Only two robots score on the tower, and both partners climb, so it keeps out of their way.
plans:
  ending: [stay]
params: {climbing_takes: 0 s}
