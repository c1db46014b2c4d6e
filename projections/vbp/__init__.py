"""The value-based purchasing demonstration: measures, scores, pools and payments."""
