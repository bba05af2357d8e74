"""The pages. Each module gives a FastAPI `router`."""
