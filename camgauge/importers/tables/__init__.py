"""Tables in text and in workbooks, as runs of like rows. Nothing here knows what the columns mean."""
