format: 1
about: Stand and shoot everything at a place. If the turret has failed, aim with the whole robot.
params: {at: power_port}
root:
  name: aim
  plans:
    turret: {use: shoot, with: {at: $at}, needs: {turret: yellow}}
    chassis:
      when: $health.turret == 'RED'
      race:
        - spin_up: $at
        - sequence:
            - home_anyway: {lift: turret, power: 0.8}  # without its encoder, its angle is a guess
              timeout: 2 s
              optional: true
            - face: {place: $at, side: $turret.facing}
            - watch: {feed: {turret: null}}
              interrupts:
                jam: {when: $indexer.jammed, use: unjam, with: {part: indexer}}
