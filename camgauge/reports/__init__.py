"""What an inspection means to its reader: grades, result files, figures and documents."""
