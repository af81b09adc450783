format: 1
about: Drive along a row of artifacts with the intake on, come back, and shoot them.
params:
  row:
  end:
root:
  sequence:
    - race:
        - sequence:
            - drive_to: {goal: $row, finish: near}
            - drive_straight: {goal: $end, speed: 0.7 m/s, finish: near}
            - drive_to: {goal: shooting_spot, finish: near}
        - use: ftcbot_intake
        - hold: {shooter: ready}
      optional: true  # whatever is aboard is worth shooting
    - use: ftcbot_shoot
