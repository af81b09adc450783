"""Work on a robot between matches: the doctor, and calibration."""
