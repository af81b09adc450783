format: 1
about: The robot can point itself at the hub while the driver drives, shoot by itself, and climb by itself.
root:
  modes:
    aiming: {hold: left_bumper}
    robot_centric: {toggle: left_stick}
  controls:
    Drive:
      axes: &sticks {forward: left_y, right: left_x, clockwise: right_x}
      curve: 2
      when: not $aiming
      do: {steer: {field_centric: not $robot_centric}}
    Drive facing the hub:
      axes: *sticks
      curve: 2
      when: $aiming
      do: {steer: {field_centric: not $robot_centric, aim_at: hub, speed: 2.5 m/s}}
    Reset forward:
      press: back
      do: rezero
    Intake:
      hold: left_trigger
      do: {hold: {intake: in}}
    Fetch fuel:
      hold: x
      do:
        race:
          - drive_to_piece: {detector: fuel, size: 15 cm, speed: 2 m/s}
            repeat: forever
          - hold: {intake: in}
    Aim and shoot:
      hold: right_trigger
      do: {use: frcbot_shoot}
    Go and climb:
      hold: y
      when: $phase == "end_game"
      do: {use: frcbot_climb}
    Climb down:
      press: a
      do:
        sequence:
          - set: {climber: up}
          - drive_by: -0.4 m
          - set: {climber: stowed}

    Shoot by hand:
      hold: operator.right_trigger
      do: {race: [hold: {shooter: ready}, feed]}
    Spit out:
      hold: operator.left_bumper
      do: {hold: {intake: out, hopper: out}}
    Move the hook:
      axes: {power: operator.left_y}
      do: {jog: climber}
    Turn the intake:
      axes: {power: operator.dpad_up - operator.dpad_down}
      do: {spin: intake}
    Turn the feeder:
      axes: {power: operator.dpad_right - operator.dpad_left}
      do: {spin: {roller: hopper, most: 0.5}}
    Turn the shooter:
      axes: {power: operator.right_y}
      do: {spin: {roller: shooter, most: 0.5}}
