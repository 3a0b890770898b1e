"""Running an audit: cases, workers and shrinking."""
