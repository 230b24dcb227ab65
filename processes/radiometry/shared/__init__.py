"""Steps of the radiometry processes."""
