"""What `camgauge check` prints and writes."""
