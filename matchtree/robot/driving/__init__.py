"""Getting the robot from here to there: the verbs of `robot.navigator`, and their parts."""
