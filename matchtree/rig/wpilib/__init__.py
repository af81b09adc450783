"""The rig on a competition's controller. WPILib is imported only when it is used."""
