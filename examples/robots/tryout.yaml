format: 1
about: The swervebot with a floor sensor, for the leaves that no stock routine needs.
extends: swervebot
routines: {moves: small_moves}
devices:
  floor: {kind: colour, at: [0.3, 0]}
subsystems:
  tape: {kind: sensors, devices: [floor]}
