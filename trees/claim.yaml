format: 1
about: Drive to the depot, make sure of the position, and drop the team marker.
params: {speed: 1.2 m/s}
root:
  sequence:
    - use: navigate
      with: {goal: own_depot, speed: $speed}
    - use: localize
      with: {expected: own_depot}
    - set: {marker: dropped}
    - wait: 500 ms  # nothing shows that a servo is weak, so leave it time
