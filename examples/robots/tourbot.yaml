format: 1
about: A small mecanum robot with a floor sensor and a camera, to show the driving leaves.
map: tour_yard
routines: {tour: driving_tour}
body: {length: 40 cm, width: 36 cm, mass: 12 kg}
devices:
  front_left: &wheel {kind: motor, top_speed: 1.6 m/s}
  front_right: *wheel
  back_left: *wheel
  back_right: *wheel
  front_left_encoder: &encoder {kind: encoder, motor: front_left, counts: 1000, per: 30 cm}
  front_right_encoder: {<<: *encoder, motor: front_right}
  back_left_encoder: {<<: *encoder, motor: back_left}
  back_right_encoder: {<<: *encoder, motor: back_right}
  imu: {kind: gyro}
  floor: {kind: colour, at: [15 cm, 0]}
  camera: {kind: camera, at: [10 cm, 0, 0], height: 40 cm, pitch: 25, fov: 70}
subsystems:
  drive:
    kind: mecanum
    motors: [front_left, front_right, back_left, back_right]
    track: 32 cm
    wheelbase: 28 cm
  vision: {kind: camera, camera: camera}
detectors:
  ball: {kind: spots, hue: [10, 50]}
