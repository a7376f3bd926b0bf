"""A bench test's verdict, result folder and report."""
