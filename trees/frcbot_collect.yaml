format: 1
about: Cross the bump, drive into the fuel, and come back to shoot. Race it with the intake.
params: {speed: 4 m/s}
# It crosses square on, since a robot that turns on the bump stands on two wheels and may slew.
# So it turns between the spot and the bump: as it sets off, and as it brakes on the way back.
root:
  sequence:
    - drive_straight: {goal: shooting_spot, facing: fuel_edge, short_by: -30 cm, finish: through}
      optional: true
    - drive_to: {goal: fuel_edge, speed: $speed, finish: through}
      retry: 3  # another robot may be in the way
    - drive_straight: {goal: fuel_end, speed: 2 m/s, finish: near}
      optional: true  # a full robot may be stopped by the rest
    - drive_to: {goal: shooting_spot, facing: fuel_edge, short_by: -45 cm, speed: $speed, finish: through}
      retry: 3
    - drive_straight: {goal: shooting_spot, tolerance: 20 cm, finish: near}
      optional: true
