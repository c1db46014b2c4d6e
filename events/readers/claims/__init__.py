"""Stays, MDS assessments, Medicare claims and code tables as polars frames.

These are facts about residents, so they never become events.
"""
