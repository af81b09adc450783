format: 1
about: >
  FTC Rover Ruckus (2018-19), from Game Manual Part 2 and the Field Setup Guide, rev 1.2.
  The origin is the field's centre, +x points to the back wall and +y to the blue wall.
  "Measured" values are model-measured on the guide's drawing, to about 1 in.
units: {length: in}

boundary: {size: [141, 141]}  # measured; the nominal field is 144
wall_height: 12
alliances: [red, blue]
flip: rotate
clock: {autonomous: 30 s, teleop: 120 s, end_game: 30 s}

obstacles:
  lander: {box: [0, 0, 45], size: [23, 23], height: 30, colour: silver}  # measured
  side_leg: {line: [[0, -15], [0, -29.75]], width: 1.5, height: 4, both: true}  # width assumed
  back_leg: {line: [[15, 0], [29.75, 0]], width: 1.5, height: 4, both: true}
  crater:  # the outer edge of the rim, measured; the robot cannot climb it
    polygon: [[70.5, 19], [63.5, 20], [57, 22], [51, 26.5], [43, 33.5], [35, 44.5], [27, 57.5],
              [25, 64], [24, 70.5], [70.5, 70.5]]
    height: 3
    colour: "#19191c"
    both: true

zones:
  own_depot: {box: [58.75, -58.75], size: [23.5, 23.5]}
  crater:  # the inner edge of the rim, measured
    polygon: [[70.5, 28], [59, 31.5], [51, 38], [43, 49], [36, 59.5], [33, 70.5], [70.5, 70.5]]
    both: true

tape:
  - {line: [[48, -69.5], [48, -48]], width: 2, colour: "#d22828", other_colour: "#2850d2"}
  - {line: [[48, -48], [69.5, -48]], width: 2, colour: "#d22828", other_colour: "#2850d2"}
  - {line: [[-34.5, 0], [0, -34.5]], width: 2, colour: "#d22828", other_colour: "#2850d2"}
  - {line: [[0, -34.5], [34.5, 0]], width: 2, colour: "#d22828", other_colour: "#2850d2"}

tags:  # AprilTags where the game had its four navigation targets; the ids are ours
  - {id: 1, at: [0, 70.5, -90], height: 5.75}
  - {id: 2, at: [0, -70.5, 90], height: 5.75}
  - {id: 3, at: [-70.5, 0, 0], height: 5.75}
  - {id: 4, at: [70.5, 0, 180], height: 5.75}

kinds:  # masses, and the marker's size, are assumed
  silver: {radius: 1.375, height: 2.75, mass: 30 g, friction: 0.1, colour: "#ebebeb", avoid: true}
  gold: {size: [2, 2], height: 2, mass: 50 g, colour: "#f5b414"}
  marker: {size: [3, 3], height: 4, mass: 200 g, colour: "#3cb44b"}

draws:
  gold: {choices: [left, center, right], puts: gold}

pieces:  # left and right as seen from the lander
  - {kind: silver, at: [45.8, -25.3, -45], slot: {gold: left}, group: depot_row, both: true}
  - {kind: silver, at: [35.5, -35.5, -45], slot: {gold: center}, group: depot_row, both: true}
  - {kind: silver, at: [25.3, -45.8, -45], slot: {gold: right}, group: depot_row, both: true}
  - {kind: silver, at: [-25.3, -45.8, 45], slot: {gold: left}, group: crater_row, both: true}
  - {kind: silver, at: [-35.5, -35.5, 45], slot: {gold: center}, group: crater_row, both: true}
  - {kind: silver, at: [-45.8, -25.3, 45], slot: {gold: right}, group: crater_row, both: true}

places:
  own_depot: [56, -56, 0]  # facing one wall, with the other on the right
  into_depot: [56, -56]

starts:
  depot:
    at: [14.5, -14.5, -45]
    hanging: true
    values: {side: depot}
    places:
      lander: [17, -17, -45]
      left_sample: [45.8, -25.3, -45]
      center_sample: [35.5, -35.5, -45]
      right_sample: [25.3, -45.8, -45]
      crater_edge: [58, 7, 90]
  crater:
    at: [-14.5, -14.5, -135]
    hanging: true
    values: {side: crater}
    places:
      lander: [-17, -17, -135]
      left_sample: [-25.3, -45.8, -135]
      center_sample: [-35.5, -35.5, -135]
      right_sample: [-45.8, -25.3, -135]
      crater_edge: [-12, -58, 180]

scoring:
  landing: {kind: landed, points: 30}
  sampling: {kind: singled_out, piece: gold, mark: 2, points: 25}
  gold_in_depot: {kind: pieces_in, piece: gold, zone: own_depot, points: 2}
  claiming: {kind: pieces_in, piece: marker, zone: own_depot, points: 15, most_each: 1}
  parking: {kind: robot_in, zone: crater, points: 10}
