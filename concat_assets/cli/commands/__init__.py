"""One module per command. A module's function of the same name is the command."""
