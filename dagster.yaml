telemetry:
  enabled: false

# DuckDB has one writer, so runs that build wait in the queue for each other.
concurrency:
  pools:
    granularity: run
    default_limit: 1

python_logs:
  managed_python_loggers: [concat_assets]
  python_log_level: INFO
