format: 1
about: Raise the hook on the way to the tower, and pull the robot off the floor.
root:
  sequence:
    - parallel:
        - drive_to: {goal: tower, tolerance: 3 cm}
        - set: {climber: up}
    - set: {climber: hanging}
