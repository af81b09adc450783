format: 1
about: Drive up to the crater and reach over its rim.
params: {speed: 1.2 m/s}
root:
  sequence:
    - use: navigate
      with: {goal: crater_edge, speed: $speed}
    - fallback:
        - set: {slide: out}
          timeout: 3 s
        - name: from_the_rim  # there, half of the slide's stroke is enough
          sequence:
            - drive_by: {forward: 4.5 in, speed: 0.3 m/s}
              optional: true
            - sequence: [wait: 1 s, set_anyway: {slide: out}]
              retry: 4
              optional: true  # trying to park again would back away from the rim
