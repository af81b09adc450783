format: 1
about: moe with a trained detector. It loads once `matchtree train` has written robots/gold.npz.
extends: moe
detectors:
  learned: {kind: classifier, model: gold.npz, confidence: 0.6}
