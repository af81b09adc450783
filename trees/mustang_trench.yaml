format: 1
about: Shoot three, collect three from the trench, come back and shoot those, and end off the line.
params: {collecting_speed: 1.8 m/s}
root:
  sequence:
    - home: turret
      optional: true
    - name: first_volley
      use: shoot_standing
      timeout: 6 s
      optional: true
    - name: trench_run
      race:
        - sequence:
            - drive_straight: {goal: trench_end, speed: $collecting_speed}
              retry: 2
            # The way back crosses the line, so it must be worth it, and there must be time.
            - follow_path: {path: [trench_mouth, shooting_spot], backwards: true}
              when: $health.shooter != 'RED' and $time_left > 5 s
          optional: true
        - sequence:
            - name: collect
              plans:
                automatic: {use: intake}
                by_the_clock:
                  race:
                    - hold: {intake_arm: down, intake: in, conveyor: in}
                    - sequence: [rotate_chamber, wait: 200 ms]
                      repeat: forever
              optional: true
            - idle
        - sequence:
            - spin_up: power_port
              optional: true
            - idle
    - name: second_volley
      use: shoot_standing
    - wait: 500 ms  # the last ball is still in the air
