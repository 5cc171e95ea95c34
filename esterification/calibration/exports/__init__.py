"""From the tables of a plant's exports to readings of time, tag, value and quality.

columns (headings, time_columns) -> streams -> timelines, status -> merging, lab_values
"""
