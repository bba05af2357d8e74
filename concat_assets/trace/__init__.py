"""Why a record is where it is, in words."""
