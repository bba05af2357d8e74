"""Personal names: cleaning, dates, scripts, languages and cross-script keys."""
