"""Finding people and books: the index that a build makes, and the queries on it."""
