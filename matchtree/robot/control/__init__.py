"""Motor control that allows for delay, and learns what the robot file gets wrong."""
