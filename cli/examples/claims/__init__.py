"""Invented residents and their claims."""
