"""One module per protocol. Each turns a server's replies into pages of records, and touches no store."""
