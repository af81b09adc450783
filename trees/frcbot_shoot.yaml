format: 1
about: Point the robot at the hub, and empty the hopper into it.
params:
  trim: 0%  # added to the shooter's speed
root:
  race:
    - aim_chassis: hub
    - spin_up: {at: hub, trim: $trim}
    - feed: {at: hub, within: 4 deg}
