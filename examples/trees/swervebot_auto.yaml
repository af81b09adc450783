format: 1
about: Drive off the line while the elevator and the arm go up, and stand firm.
root:
  sequence:
    - parallel:
        - drive_by: {forward: 1 m, left: 0.5 m}
        - set: {elevator: high, arm: level}
    - lock_wheels: {duration: 1 s}
