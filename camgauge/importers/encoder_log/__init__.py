"""Logs of two encoders, and lists of stop errors, from a table in text or in a workbook."""

from camgauge.importers.encoder_log.reader import EncoderLog, StopList, read_log

__all__ = ["EncoderLog", "StopList", "read_log"]
