format: 1
about: An open floor with a line, a ball and something to aim at.
boundary: {size: [6 m, 3 m]}
places: {post: [0, 1.4 m]}
starts: {middle: {at: [0, 0, 0]}}
tape:
  - {line: [[-2 m, -0.8 m], [2 m, -0.8 m]], width: 5 cm, colour: "#d22828"}
kinds:
  ball: {radius: 4 cm, height: 8 cm, mass: 50 g, colour: "#f07814"}
pieces:
  - {kind: ball, at: [1 m, 0.8 m]}
