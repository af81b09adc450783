format: 1
about: Read the obelisk, shoot the preloads, fetch and shoot each row that there is time for, and leave.
root:
  name: artifacts
  plans:
    shooting:
      needs: {shooter: yellow}
      sequence:
        - name: motif
          plans:
            obelisk:
              needs: {vision: green}
              race:
                - sequence:
                    - drive_to: {goal: shooting_spot, facing: obelisk, finish: near}
                    - read_draw: motif
                - hold: {shooter: ready}
            guess:
              say: Guessing the motif
        - agenda:
            preloads: {points: 15, takes: 3 s, at: shooting_spot, use: ftcbot_shoot}
            goal_row:
              {points: 15, takes: 5 s, at: goal_row, tries: 1,
               use: ftcbot_row, with: {row: goal_row, end: goal_row_end}}
            middle_row:
              {points: 15, takes: 5.5 s, at: middle_row, tries: 1,
               use: ftcbot_row, with: {row: middle_row, end: middle_row_end}}
            audience_row:
              {points: 3, takes: 6 s, at: audience_row, tries: 1,
               use: ftcbot_row, with: {row: audience_row, end: audience_row_end}}
          finish: {name: leave, takes: 0.3 s, at: off_the_lines, drive_to: off_the_lines}
    only_leaving:
      drive_to: off_the_lines
