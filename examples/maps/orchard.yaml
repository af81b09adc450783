format: 1
about: >
  An invented game that uses the parts which the stock maps do not: a goal that tips, tags that
  face down or ride on a piece, goals to place pieces in, and two that hand them out.

boundary: {size: [6, 4]}
alliances: [red, blue]
flip: mirror_x
resolution: 4 cm

obstacles:
  tree: {circle: [-2, 1.2], radius: 0.2, height: 0.9, both: true}
  branch: {box: [0, 0], size: [0.3, 1.5], bottom: 0.6, height: 1}  # a low robot drives under it
  hose: {line: [[-1, -2], [-1, -1]], width: 3 cm, height: 3 cm, both: true}

zones:
  loading: {box: [-2.6, -1.5], size: [0.8, 1]}
  stall: {box: [-2.8, 1.8], size: [0.4, 0.4]}

kinds:
  apple: {radius: 4 cm, height: 8 cm, mass: 60 g, friction: 0.1, colour: gold}
  plum: {radius: 5 cm, height: 10 cm, mass: 100 g, colour: crimson, other_colour: royalblue}
  cart: {size: [0.3, 0.3], height: 0.3, mass: 2 kg, colour: tan}

pieces:
  - {kind: apple, at: [-1.2, 0], grid: [1, 3], spacing: 0.2, both: true}
  - {kind: plum, at: [-1.6, -0.6], both: true}
  - {kind: cart, at: [0, -1.5, 90]}

goals:
  basket:  # two on each tree
    copies: [[-2, 1.2, -90], [-2, 1.2, 180]]
    mouth: {circle: [0.2, 0], radius: 0.14}
    height: 0.9
    holds: 3
  seesaw:
    takes: [apple, plum]
    height: 1.1
    tips_at: 3
    weights: {plum: 2}
    states:
      near: {mouth: {box: [-0.4, -0.4], size: [0.5, 0.5]}}
      far: {mouth: {box: [-0.4, 0.4], size: [0.5, 0.5]}}
  stall: {starts_with: {apple: 5}, loads_in: stall}
  chute:
    starts_with: [apple, apple, plum]
    gives_back: {at: [-2.9, -1.5, 0], after: 0.5 s, every: 1 s, opened_by: loading}

tags:
  - {id: 1, at: [-3, 0], faces: 0, height: 0.4}
  - {id: 2, at: [3, 0], faces: 180, height: 0.4}
  - {id: 10, at: [-0.4, -0.4], height: 0.95, tilt: -90, only: {red_seesaw: near}}
  - {id: 11, at: [-0.4, 0.4], height: 0.95, tilt: -90, only: {red_seesaw: far}}
  - {id: 12, at: [0.4, -0.4], height: 0.95, tilt: -90, only: {blue_seesaw: near}}
  - {id: 13, at: [0.4, 0.4], height: 0.95, tilt: -90, only: {blue_seesaw: far}}
  - {id: 20, at: [0.15, 0, 0], height: 0.2, moves_with: cart}

places:
  at_the_tree: [-2, 0.5, 90]
  under_the_seesaw: [-0.4, -0.4, -70]

starts:
  wall: {at: [-2.5, 0, 0]}

scoring:
  picked: {kind: goal, goal: basket, how: placed, points: 5, during: match}
  owned: {kind: in_goal, goal: basket, owned_by_last: plum, points: 2}
  tips: {kind: tipped, goal: seesaw, points: 20, during: match}
