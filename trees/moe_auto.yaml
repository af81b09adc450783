format: 1
about: Land, sample, claim the depot, park.
params: {speed: 1.2 m/s}
root:
  sequence:
    - say: Finished initialization
    - use: land
    - parallel:
        - set: {lift: stowed}
          timeout: 4 s
          optional: true
        - agenda:
            # A second look would find the row disturbed, so sampling gets one try.
            sample: {points: 25, takes: 5 s, tries: 1, use: sample, with: {speed: $speed}}
            claim: {points: 15, takes: 1.5 s, at: own_depot, use: claim, with: {speed: $speed}}
          finish: {name: park, takes: 1.2 s, at: crater_edge, use: park, with: {speed: $speed}}
          speed: $speed
    - say: Go MOE
      needs: {slide: yellow}
