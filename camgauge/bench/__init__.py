"""An encoder log of the assembled unit, turned into its error. No I/O. Start at `pipeline.run`."""
