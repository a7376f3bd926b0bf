"""The folders that `camgauge assemble` reads and writes."""
