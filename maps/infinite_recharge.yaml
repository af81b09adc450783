format: 1
about: >
  FRC Infinite Recharge (2020), in team 670's frame: the origin is the corner between the target
  wall and the own trench, +x points away from that wall, and the field lies at negative y.
  No official manual was at hand. Unmarked values are from WPILib's field layout and from the code
  of teams 670 and 6328. "Measured" values are model-measured on WPILib's picture, to about 0.1 m.
  The control panels and the switch are overhead, and are left out.

boundary:  # the cut corners are measured
  polygon: [[0.63, 0], [15.353, 0], [15.983, -1.75], [15.983, -6.461], [15.353, -8.211],
            [0.63, -8.211], [0, -6.461], [0, -1.75]]
wall_height: 19 in  # assumed; a ball that flies over it is out of play
alliances: [red, blue]
flip: rotate
drivers_face: 180  # an alliance shoots at the far wall
clock: {autonomous: 15 s, teleop: 135 s, end_game: 30 s}  # the last two are assumed

obstacles:  # the shield generator's posts: places measured, sizes assumed
  near_post: {box: [5.44, -3.14, 22.5], size: [0.3, 0.3], height: 2.8, both: true}
  far_post: {box: [9.11, -1.65, 22.5], size: [0.3, 0.3], height: 2.8, both: true}

zones:
  initiation_line: {box: [120 in, -4.1055], size: [2 in, 8.211]}  # the width is assumed

tape:  # widths assumed
  - {line: [[120 in, -0.03], [120 in, -8.18]], width: 2 in, other_colour: white}
  - line: [[5.248, -55.5 in], [10.735, -55.5 in]]  # the edge of the trench run
    width: 2 in
    colour: "#d22828"
    other_colour: "#2850d2"
  - polygon: [[0, -1.8], [0.75, -2.404], [0, -3.008]]  # the target zone, below the port; depth measured
    colour: "#d22828"
    other_colour: "#2850d2"

kinds:
  power_cell: {radius: 3.5 in, height: 7 in, mass: 140 g, friction: 0.1, colour: gold}  # assumed

pieces:  # measured; those under the generator are left out
  - {kind: power_cell, at: [6.17, -0.705], both: true}
  - {kind: power_cell, at: [7.09, -0.705], both: true}
  - {kind: power_cell, at: [8.00, -0.705], both: true}
  - {kind: power_cell, at: [9.63, -0.50], both: true}
  - {kind: power_cell, at: [9.63, -0.97], both: true}

places:
  power_port: [0, -2.404]
  trench_mouth: [6, -0.706]
  trench_end: [7.8, -0.78]  # a little off the row of balls, for room from the wall
  shooting_spot: [2.3, -2.2]  # chosen: over the line, and nearly square to the port

starts:
  trench: {at: [2.7, -0.706, 0]}  # assumed: the front of the robot is over the line

scoring:  # the sizes of the openings are assumed; the outer hexagon is the circle inside it
  initiation_line: {kind: robot_left, zone: initiation_line, points: 5}
  bottom_port: &bottom_port
    kind: goal
    piece: power_cell
    points: 2
    through: [{at: [0, -2.404, 180], width: 34 in, bottom: 18 in, top: 28 in}]
  outer_port: &outer_port
    kind: goal
    piece: power_cell
    points: 4
    through: [&outer {at: [0, -2.404, 180], width: 30 in, centre: 2.495}]
  inner_port: &inner_port  # worth 6, of which the outer port has given 4
    kind: goal
    piece: power_cell
    points: 2
    through: [*outer, {at: [-29.26 in, -2.404, 180], width: 13 in, centre: 2.495}]
  # After autonomous a ball is assumed to be worth half as much.
  teleop_bottom: {<<: *bottom_port, during: teleop, points: 1}
  teleop_outer: {<<: *outer_port, during: teleop, points: 2}
  teleop_inner: {<<: *inner_port, during: teleop, points: 1}
