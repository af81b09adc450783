format: 1
about: >
  FTC DECODE (2025-26). The origin is the field's centre, +x points to the audience and +y to the
  red goal's side. No official manual was at hand. The goals' tags are from the SDK's tag library.
  "Measured" values are model-measured on a picture, to about 1 in, and "recalled" ones are from
  memory and unchecked. The artifacts in the loading zones are left out.
units: {length: in}

boundary: {size: [141, 141]}  # measured; the nominal field is 144
wall_height: 12
alliances: [red, blue]
flip: mirror_y
drivers_face: 90  # recalled: an alliance's goal is across the field from it
clock: {autonomous: 30 s, pause: 8 s, teleop: 120 s, end_game: 20 s, grace: 3 s}  # all but the first recalled

obstacles:  # measured
  goal:
    polygon: &goal [[-70.5, 48], [-48, 63], [-48, 70.5], [-70.5, 70.5]]
    height: 38.75  # recalled
    colour: silver
    both: true
  ramp: {box: [-24, 66.75], size: [48, 7.5], height: 20, both: true}  # the height is assumed

goals:
  goal:
    mouth: {polygon: *goal}
    height: 38.75
    backboards:  # their height is assumed
      - {line: [[-70.5, 48], [-70.5, 70.5]], top: 54}
      - {line: [[-70.5, 70.5], [-48, 70.5]], top: 54}
    holds: 9  # on its ramp; recalled
    when_full: overflows
    gives_back: {at: [4, 66.5, 0], after: 2 s, every: 0.3 s, spread: 5, opened_by: gate}  # assumed

zones:  # measured
  near_launch_zone: {polygon: [[0, 0], [-70.5, 70.5], [-70.5, -70.5]]}
  far_launch_zone: {polygon: [[47, 0], [70.5, 23.5], [70.5, -23.5]]}
  near_launch_line: {line: [[0, 0], [-70.5, 70.5]], width: 1, both: true}
  far_launch_line: {line: [[47, 0], [70.5, 23.5]], width: 1, both: true}
  gate: {box: [0, 61], size: [4, 4]}  # assumed: the lever at the foot of the ramp
  base: {box: [37.5, -33], size: [18, 18]}

tape:  # measured
  - {line: [[0, 0], [-57, 57]], width: 1, other_colour: white}
  - {line: [[47, 0], [70, 23]], width: 1, other_colour: white}
  - {box: [37.5, -33], size: [18, 18], colour: "#d22828", other_colour: "#2850d2"}

draws:
  motif: {choices: [GPP, PGP, PPG]}

tags:
  - {id: 20, at: [-58.3727, -55.6425, 54], height: 29.5}
  - {id: 24, at: [-58.3727, 55.6425, -54], height: 29.5}
  # The obelisk stands behind the back wall and shows one side. Its place is assumed.
  - &obelisk {id: 21, at: [-73, 0, 0], height: 19, only: {motif: GPP}}
  - {<<: *obelisk, id: 22, only: {motif: PGP}}
  - {<<: *obelisk, id: 23, only: {motif: PPG}}

kinds:  # the size is recalled; the mass and the friction are assumed
  purple: &artifact {radius: 2.5, height: 5, mass: 75 g, friction: 0.1, colour: "#8c3cb4"}
  green: {<<: *artifact, colour: "#28b450"}

pieces:  # three rows on each side, read from the middle of the field outwards; measured
  - {kind: purple, at: [-12, 42], both: true}
  - {kind: purple, at: [-12, 47], both: true}
  - {kind: green, at: [-12, 52], both: true}
  - {kind: purple, at: [12, 42], both: true}
  - {kind: green, at: [12, 47], both: true}
  - {kind: purple, at: [12, 52], both: true}
  - {kind: green, at: [35, 42], both: true}
  - {kind: purple, at: [35, 47], both: true}
  - {kind: purple, at: [35, 52], both: true}

places:  # chosen
  goal: [-61.5, 64.5]
  obelisk: [-73, 0]
  shooting_spot: [-28, 28, 133]
  goal_row: [-12, 28, 90]
  goal_row_end: [-12, 45, 90]
  middle_row: [12, 28, 90]
  middle_row_end: [12, 45, 90]
  audience_row: [35, 28, 90]
  audience_row_end: [35, 45, 90]
  off_the_lines: [0, 30, 90]
  base: [37.5, -33, 0]

starts:  # chosen: on a launch line, against the goal or the audience's wall
  goal: {at: [-50, 49.5, -56.3]}
  audience: {at: [61.5, 15, 180]}

scoring:  # the points of autonomous are from team 8569's notes; the rest are recalled
  leave: {kind: robot_left, zone: [near_launch_line, far_launch_line], points: 3}
  classified: &classified
    kind: goal
    goal: goal
    counts: kept
    shot_from: &launch_zones [near_launch_zone, far_launch_zone]
    points: 3
    during: match
  overflow: {<<: *classified, counts: overflow, points: 1}
  pattern: &pattern
    kind: pattern
    goal: goal
    draw: motif
    order: {GPP: [green, purple, purple], PGP: [purple, green, purple], PPG: [purple, purple, green]}
    points: 2
  final_pattern: {<<: *pattern, during: end_game}
  partly_in_base: {kind: robot_in, zone: base, points: 5, during: end_game}
  wholly_in_base: {kind: robot_in, zone: base, wholly: true, points: 5, during: end_game}
  foul:
    about: In the real game the other alliance gains these points.
    kind: launched
    how: thrown
    not_from: *launch_zones
    points: -5
    during: match
