format: 1
about: pibot with the Raspberry Pi drivers that it does not use itself.
extends: pibot
buses:
  servos: {kind: pca9685, bus: i2c, address: 65}
devices:
  brush: {kind: motor, driver: {kind: phase_enable, phase: 18, enable: 19}}
  latch: {kind: servo, driver: {kind: servo, pin: 21}}
  flag: {kind: servo, driver: {kind: pca9685_servo, bus: servos, channel: 0, min_pulse: 0.6 ms}}
  draw: {kind: current, motor: brush, driver: {kind: ina260, bus: i2c}}
