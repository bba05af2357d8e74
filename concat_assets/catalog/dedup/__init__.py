"""Which records describe one edition, and which editions are one work."""
