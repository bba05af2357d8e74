"""What the libraries take home: their records improved, as files and through Koha's REST API."""
