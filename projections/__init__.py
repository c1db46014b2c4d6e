"""Pure folds from events to scores and stars. No clock, no database, no file but the rules."""
