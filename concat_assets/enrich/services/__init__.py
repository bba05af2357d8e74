"""How each outside service is asked, and how its replies are read."""
