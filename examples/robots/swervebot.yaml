format: 1
about: A swerve drive with an elevator and an arm, both of which fight gravity.
extends: bases/swerve.yaml

map: infinite_recharge
routines: {auto: swervebot_auto}

devices:
  elevator_motor: {kind: motor, top_speed: 1.8 m/s, stroke: 1.2 m}
  elevator_encoder: {kind: encoder, motor: elevator_motor, counts: 2048 * 9, per: 0.16 m}
  arm_motor: {kind: motor, top_speed: 400 deg/s, stroke: 150 deg}
  arm_encoder: {kind: encoder, motor: arm_motor, counts: 8192}

subsystems:
  elevator:
    kind: elevator
    motor: elevator_motor
    mass: 12 kg
    force: 700 N
    positions: {down: 0 m, high: 1 m}
    tolerance: 1 cm
    speed: 1.2 m/s
    ramp: 0.3 s
  arm:
    kind: arm
    motor: arm_motor
    mass: 5 kg
    reach: 0.45 m
    torque: 110 Nm
    rests_at: -40 deg
    positions: {stowed: 0 deg, level: 40 deg, raised: 110 deg}
