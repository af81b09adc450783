format: 1
about: The swervebot, with routines drawn in PathPlanner.
extends: swervebot
routines:
  auto: autobot_auto
  drawn: ../pathplanner/autos/OutAndBack.auto
