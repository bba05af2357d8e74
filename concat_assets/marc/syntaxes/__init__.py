"""One module per way of laying records out.

Each has `split(chunks)`, which cuts a stream into the records' own bytes, and `parse(data, encoding)`,
which reads one of them and says what it had to put right. Cutting comes first and understands little,
so that a damaged record cannot take its neighbours with it.
"""
