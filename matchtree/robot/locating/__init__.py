"""The parts of `robot.locator`: odometry, fixes, and the checks of one against another."""
