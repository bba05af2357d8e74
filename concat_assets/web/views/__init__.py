"""What the pages show, read from the published build."""
