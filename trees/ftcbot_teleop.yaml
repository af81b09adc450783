format: 1
about: One button fetches the nearest artifact, and one drives to the goal and shoots in the motif's order.
root:
  modes:
    aiming: {hold: left_bumper}
    robot_centric: {toggle: left_stick}
  controls:
    Drive:
      axes: &sticks {forward: left_y, right: left_x, clockwise: right_x}
      curve: 1.5
      when: not $aiming
      do: {steer: {field_centric: not $robot_centric}}
    Drive facing the goal:
      axes: *sticks
      curve: 1.5
      when: $aiming
      do: {steer: {field_centric: not $robot_centric, aim_at: goal}}
    Reset forward:
      press: back
      do: rezero
    Fetch artifacts:
      hold: a
      do:
        race:
          - sequence:
              - drive_to_piece: {detector: artifact, size: 5 in, speed: 0.8 m/s}
              - wait: 0.3 s
            repeat: forever
          - use: ftcbot_intake
          - wait_until: $indexer.full
    Go and shoot:
      hold: y
      do: {use: ftcbot_shoot}
    Go to the base:
      hold: b
      when: $phase == "end_game"
      do: {drive_to: base}

    Intake:
      hold: operator.left_trigger
      do: {use: ftcbot_intake}
    Spit out:
      hold: operator.left_bumper
      do: {hold: {intake: out}}
    Shoot from here:
      hold: operator.right_trigger
      do: {race: [spin_up: goal, feed]}
    Read the obelisk:
      press: operator.y
      do: {read_draw: motif}
    Unjam the ring:
      press: operator.b
      do: {use: unjam, with: {part: indexer}}
    Turn the intake:
      axes: {power: operator.dpad_up - operator.dpad_down}
      do: {spin: intake}
    Turn the ring:
      axes: {power: operator.dpad_right - operator.dpad_left}
      do: {spin: {roller: indexer, most: 0.5}}
    Turn the shooter:
      axes: {power: operator.right_y}
      do: {spin: {roller: shooter, most: 0.5}}
