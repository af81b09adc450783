format: 1
about: Go to the shooting spot, and empty the ring into the goal in the motif's order.
params:
  guess: PPG  # the motif, if the obelisk has not been read
  trim: 2%  # added to the shooter's speed; the backboard saves a long shot
root:
  sequence:
    - switch: $motif
      cases: {GPP: succeed, PGP: succeed, PPG: succeed, default: {remember: {motif: $guess}}}
    - race:
        - drive_to: {goal: shooting_spot, facing: goal, tolerance: 3 in, finish: near}
        - hold: {shooter: ready}
    - race:
        - aim_chassis: goal
        - spin_up: {at: goal, trim: $trim}
        - watch: {feed: {at: goal, order: $motif}}
          interrupts:
            jam: {when: $indexer.jammed, use: unjam, with: {part: indexer}, then: resume}
      timeout: 6 s
