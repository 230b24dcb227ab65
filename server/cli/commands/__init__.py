"""One module for each command. Its function `command` becomes the command of the module's name."""
