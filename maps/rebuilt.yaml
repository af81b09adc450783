format: 1
about: >
  FRC REBUILT (2026), in WPILib's frame: the origin is the blue wall's right corner. No official
  manual was at hand. Unmarked sizes are from WPILib's welded field and team 6328's constants, and
  the clock and the points are from Cheesy Arena.

boundary: {box: [8.2705, 4.0345], size: [16.541, 8.069]}
wall_height: 20 in  # assumed; fuel that flies over it is out of play
alliances: [blue, red]
flip: rotate
drivers_face: 0
clock:
  autonomous: 20 s
  pause: 3 s
  teleop: 140 s
  shifts: {transition: 10 s, shift_1: 25 s, shift_2: 25 s, shift_3: 25 s, shift_4: 25 s}
  end_game: 30 s
  grace: 3 s

obstacles:
  hub: {box: [4.619, 4.035], size: [1.194, 1.194], height: 1.829, colour: silver, both: true}
  right_bump: &bump {box: [4.619, 2.51], size: [1.128, 1.855], height: 0.165, step: 0, both: true}
  left_bump: {<<: *bump, box: [4.619, 5.559]}
  right_trench: &trench  # the height of its top is assumed
    {box: [4.619, 0.64], size: [1.194, 1.279], bottom: 0.565, height: 0.75, both: true}
  left_trench: {<<: *trench, box: [4.619, 7.429]}
  right_block: &block {box: [4.619, 1.431], size: [1.194, 0.305], height: 0.75, both: true}
  left_block: {<<: *block, box: [4.619, 6.638]}
  # The tower is assumed to be two side frames, with the rungs between them at the front.
  tower_right: &frame {box: [0.5525, 3.146], size: [1.105, 0.05], height: 1.8, both: true}
  tower_left: {<<: *frame, box: [0.5525, 4.346]}

zones:
  alliance_zone: {box: [2.011, 4.0345], size: [4.022, 8.069]}
  neutral_zone: {box: [8.2705, 4.0345], size: [6.109, 8.069]}
  outpost: {box: [0.2, 0.666], size: [0.4, 0.8]}  # assumed

tape:  # the starting lines; the width is assumed
  - {line: [[4.0, 0.03], [4.0, 8.04]], width: 2 in, colour: "#2850d2", other_colour: "#d22828"}

goals:
  hub:
    mouth: {circle: [4.619, 4.035], radius: 0.53}  # the circle inside its hexagon
    height: 1.829
    holds: 0
    gives_back: {at: [5.35, 4.035, 0], after: 1.5 s, speed: 1.5 m/s, spread: 25}  # assumed
  outpost:  # at its tag; how its chute lets fuel out is assumed
    starts_with: {fuel: 24}
    gives_back: {at: [0.1, 0.666, 0], after: 0.5 s, opened_by: outpost}

bars:  # the tower's rungs, assumed to be along its front
  low_rung: {line: &rung [[1.105, 3.25], [1.105, 4.24]], height: 27 in}
  middle_rung: {line: *rung, height: 45 in}
  high_rung: {line: *rung, height: 63 in}

kinds:
  fuel: {radius: 2.955 in, height: 5.91 in, mass: 215 g, friction: 0.1, colour: gold}  # friction assumed

pieces:  # the neutral zone's block is from memory; it is at its largest, 408
  - {kind: fuel, at: [8.2705, 4.0345], grid: [12, 34], spacing: 0.154}
  - {kind: fuel, at: [0.36, 5.963], grid: [4, 6], spacing: 0.17, both: true}

places:  # all but the first are chosen
  hub: [4.619, 4.035]
  tower: [1.52, 3.746, 180]
  shooting_spot: [3.2, 2.5, 47]
  fuel_edge: [6.5, 2.5, 0]
  fuel_end: [8.3, 2.5, 0]

starts:  # chosen
  right_bump: {at: [3.55, 2.45, 0]}
  left_bump:
    at: [3.55, 5.62, 0]
    places: &left {shooting_spot: [3.2, 5.57, -47], fuel_edge: [6.5, 5.57, 0], fuel_end: [8.3, 5.57, 0]}
  hub: {at: [3.45, 4.035, 0]}
  right_trench: {at: [3.55, 0.64, 0]}
  left_trench: {at: [3.55, 7.43, 0], places: *left}

scoring:
  fuel: &fuel {kind: goal, goal: hub, shot_from: alliance_zone, points: 1}
  tower: {kind: hanging, points: 15, most: 2}
  # The hubs rest in turn, and first that of the alliance that scored more fuel in autonomous.
  fuel_if_ahead: {<<: *fuel, if_ahead_in: fuel, during: [transition, shift_2, shift_4, end_game]}
  fuel_if_behind: {<<: *fuel, if_behind_in: fuel, during: [transition, shift_1, shift_3, end_game]}
  # Each level is worth 10 more than the last. How high each one is, is assumed.
  level_1: &level {kind: hanging, points: 10, during: end_game}
  level_2: {<<: *level, above: 27 in}
  level_3: {<<: *level, above: 45 in}

game_data: fuel

tags:
  - {id: 1, at: [11.878, 7.425, 180], height: 0.889}
  - {id: 2, at: [11.915, 4.638, 90], height: 1.124}
  - {id: 3, at: [11.312, 4.390, 180], height: 1.124}
  - {id: 4, at: [11.312, 4.035, 180], height: 1.124}
  - {id: 5, at: [11.915, 3.431, -90], height: 1.124}
  - {id: 6, at: [11.878, 0.644, 180], height: 0.889}
  - {id: 7, at: [11.953, 0.644, 0], height: 0.889}
  - {id: 8, at: [12.271, 3.431, -90], height: 1.124}
  - {id: 9, at: [12.519, 3.679, 0], height: 1.124}
  - {id: 10, at: [12.519, 4.035, 0], height: 1.124}
  - {id: 11, at: [12.271, 4.638, 90], height: 1.124}
  - {id: 12, at: [11.953, 7.425, 0], height: 0.889}
  - {id: 13, at: [16.533, 7.403, 180], height: 0.552}
  - {id: 14, at: [16.533, 6.972, 180], height: 0.552}
  - {id: 15, at: [16.533, 4.324, 180], height: 0.552}
  - {id: 16, at: [16.533, 3.892, 180], height: 0.552}
  - {id: 17, at: [4.663, 0.644, 0], height: 0.889}
  - {id: 18, at: [4.626, 3.431, -90], height: 1.124}
  - {id: 19, at: [5.229, 3.679, 0], height: 1.124}
  - {id: 20, at: [5.229, 4.035, 0], height: 1.124}
  - {id: 21, at: [4.626, 4.638, 90], height: 1.124}
  - {id: 22, at: [4.663, 7.425, 0], height: 0.889}
  - {id: 23, at: [4.588, 7.425, 180], height: 0.889}
  - {id: 24, at: [4.270, 4.638, 90], height: 1.124}
  - {id: 25, at: [4.022, 4.390, 180], height: 1.124}
  - {id: 26, at: [4.022, 4.035, 180], height: 1.124}
  - {id: 27, at: [4.270, 3.431, -90], height: 1.124}
  - {id: 28, at: [4.588, 0.644, 180], height: 0.889}
  - {id: 29, at: [0.008, 0.666, 0], height: 0.552}
  - {id: 30, at: [0.008, 1.098, 0], height: 0.552}
  - {id: 31, at: [0.008, 3.746, 0], height: 0.552}
  - {id: 32, at: [0.008, 4.178, 0], height: 0.552}
