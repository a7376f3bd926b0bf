"""The check of a gear design, as a result folder and a report."""
