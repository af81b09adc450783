"""Running a recorded match through the robot's code again."""
