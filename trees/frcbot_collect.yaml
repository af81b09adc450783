format: 1
about: Cross the bump, drive into the fuel, and come back to shoot. Race it with the intake.
params: {speed: 4 m/s}
root:
  sequence:  # it crosses square on: a robot that turns on the bump stands on two wheels, and may slew
    - drive_straight: {goal: shooting_spot, facing: fuel_edge, tolerance: 20 cm, finish: near}
      optional: true
    - drive_to: {goal: fuel_edge, speed: $speed, finish: through}
      retry: 3  # another robot may be in the way
    - drive_straight: {goal: fuel_end, speed: 2 m/s, finish: near}
      optional: true  # a full robot may be stopped by the rest
    - drive_to: {goal: shooting_spot, facing: fuel_edge, speed: $speed, finish: near}
      retry: 3
