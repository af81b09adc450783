format: 1
about: Raise the elevator on the way out, and lower it on the way back.
root:
  sequence:
    - along: {follow_path: ../pathplanner/paths/Out.path}
      at_markers:
        raise: {set: {elevator: high}}
    - wait_until: $elevator.position > 90 cm
      timeout: 1 s
    - deadline:
        - follow_path: ../pathplanner/paths/Back.path
        - set: {elevator: down}
