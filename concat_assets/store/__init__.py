"""Tables, transactions, locks and decisions."""
