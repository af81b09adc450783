format: 1
about: >
  One button takes balls from the floor and shoots them while the driver steers, and the operator
  can do each part by hand. Team 670 names no buttons, so the layout is ours.
root:
  modes:
    slow: {hold: left_bumper}
  controls:
    Drive:
      axes: &sticks {forward: left_y, clockwise: right_x}
      curve: 2
      when: not $slow
      do: steer
    Drive slowly:
      axes: *sticks
      when: $slow
      do: {steer: {speed: 0.8 m/s, turn_rate: 60 deg/s}}
    Intake and shoot:
      toggle: a
      do: {use: intake_and_shoot}
    Shoot, turning the robot if the turret has failed:
      hold: right_trigger
      do: {use: shoot_standing}

    Shoot:
      hold: operator.right_trigger
      do: {use: shoot}
    Intake by hand:
      hold: operator.left_trigger
      do: {hold: {intake_arm: down, intake: in, conveyor: in}}
    Spit out:
      hold: operator.left_bumper
      do: {hold: {intake_arm: down, intake: out, conveyor: out}}
    Next chamber:
      press: operator.a
      do: rotate_chamber
    Unjam the indexer:
      press: operator.b
      do: {use: unjam, with: {part: indexer}}
    Turn the indexer:
      axes: {power: operator.dpad_right - operator.dpad_left}
      do: {spin: {roller: indexer, most: 0.5}}
    Turn the intake:
      axes: {power: operator.dpad_up - operator.dpad_down}
      do: {spin: intake}
    Turn the conveyor:
      axes: {power: operator.dpad_up - operator.dpad_down}
      do: {spin: conveyor}
    Turn the shooter:
      axes: {power: operator.y - operator.x}
      do: {spin: {roller: shooter, most: 0.5}}
    Turn the turret:
      axes: {power: -operator.right_x}
      curve: 2
      do: {jog: turret}
    Climb:
      axes: {power: operator.left_y}
      when: $phase == "end_game"
      do: {jog: climber}
