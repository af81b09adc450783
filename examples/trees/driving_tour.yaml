format: 1
about: "The driving leaves that no stock routine uses. Try `matchtree run tourbot`."
root:
  sequence:
    - move_vector: {x: 20 cm, y: 30 cm, power: 0.5}
    - drive_square: 30 cm
    - drive_to: {goal: [0.5, 0.5], finish: through, tolerance: 15 cm}
    - drive_to: {goal: [-0.5, 0.5], aim_at: post}
    - race:
        - aim_chassis: {at: post, side: 180 deg, tolerance: 2 deg}
        - wait_until: $aimed
    - turn_to: 0 deg
    - drive_to_piece: {detector: ball, size: 8 cm, speed: 0.6 m/s}
    - turn_to: -90 deg
    - drive_to_line: {colour: "#d22828", within: 2 m}
    - square_up: {side: front, within: 1 m}
    - parallel:
        - follow_path: ../pathplanner/paths/Out.path
        - sequence:
            - wait_for_marker: raise
            - say: under way
