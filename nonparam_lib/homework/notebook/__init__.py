"""The student's notebook: its cells, its commands and its feedback."""
