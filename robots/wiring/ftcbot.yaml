# How ftcbot would be wired to a Systemcore with two Expansion Hubs. Every port is an assumption.
format: 1

buses:
  port_0: {kind: controller_i2c, number: 0}
  port_1: {kind: controller_i2c, number: 1}

devices:
  # A motor and its encoder name the same port.
  front_left: {driver: &front_left {kind: expansion_hub_motor, usb: 0, port: 0}}
  front_right: {driver: &front_right {kind: expansion_hub_motor, usb: 0, port: 1}}
  back_left: {driver: &back_left {kind: expansion_hub_motor, usb: 0, port: 2}}
  back_right: {driver: &back_right {kind: expansion_hub_motor, usb: 0, port: 3}}
  front_left_encoder: {driver: *front_left}
  front_right_encoder: {driver: *front_right}
  back_left_encoder: {driver: *back_left}
  back_right_encoder: {driver: *back_right}

  intake_motor: {driver: {kind: expansion_hub_motor, usb: 1, port: 0}}
  feeder_motor: {driver: {kind: expansion_hub_motor, usb: 1, port: 1}}
  ring_motor: {driver: &ring {kind: expansion_hub_motor, usb: 1, port: 2}}
  ring_encoder: {driver: *ring}
  shooter_motor: {driver: &shooter {kind: expansion_hub_motor, usb: 1, port: 3, brake: false}}
  shooter_encoder: {driver: *shooter}

  pinpoint: {driver: {kind: pinpoint, bus: port_0, forward_pod_left: 80 mm, sideways_pod_ahead: -120 mm}}
  ring_colour: {driver: {kind: tcs34725, bus: port_1}}
  imu: {driver: {kind: systemcore_imu}}
  camera: {driver: {kind: usb_camera, latency: 100 ms, tag_size: 6.5 in}}
  battery: {driver: {kind: controller_battery}}
